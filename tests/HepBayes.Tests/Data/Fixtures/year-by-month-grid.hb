# 24 months.

time in years
state X = 1
data "year-by-month-grid.csv" by year, month
k ~ loguniform(0.1, 100000)
observe "cases" ~ normal(total(k * X), 10)
