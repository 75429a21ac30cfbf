# 12, three missing values and 17, once `missing` declares the marks.

time in years
state X = 1
data "suppressed.csv" by year
k ~ loguniform(0.1, 100000)
observe "cases" ~ normal(total(k * X), 10)
