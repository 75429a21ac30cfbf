# Three fiscal years. Refused until `yearstart` says when they begin.

time in years
state X = 1
data "fiscal-years-late.csv" by year
k ~ loguniform(0.1, 100000)
observe "cases" ~ normal(total(k * X), 10)
