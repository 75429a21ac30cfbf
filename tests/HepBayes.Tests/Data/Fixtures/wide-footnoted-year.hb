# Five years: 14, 25, 19, 31 and 22.

time in years
state X = 1
data "wide-footnoted-year.csv" by year where Region = "East"
k ~ loguniform(0.1, 100000)
observe "cases" ~ normal(total(k * X), 10)
