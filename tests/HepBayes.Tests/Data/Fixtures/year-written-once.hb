# 6 and 4.

time in years
state X = 1
data "year-written-once.csv" by year where county = "West"
k ~ loguniform(0.1, 100000)
observe "cases" ~ normal(total(k * X), 10)
