# 91, 88 and 93.

time in years
state X = 1
data "wide-databank.csv" by year where "Country Name" = "East"
k ~ loguniform(0.1, 100000)
observe "cases" ~ normal(total(k * X), 10)
