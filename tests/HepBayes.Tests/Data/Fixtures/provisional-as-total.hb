# Three rows. The provisional year is no total.

time in years
state X = 1
data "provisional-as-total.csv" by year
k ~ loguniform(0.1, 100000)
observe "cases" ~ normal(total(k * X), 10)
