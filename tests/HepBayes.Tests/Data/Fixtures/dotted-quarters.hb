# Five quarters.

time in years
state X = 1
data "dotted-quarters.csv" by quarter
k ~ loguniform(0.1, 100000)
observe "cases" ~ normal(total(k * X), 10)
