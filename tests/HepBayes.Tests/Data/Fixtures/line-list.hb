# A row for each case: 2, 0 and 1 with `repeats count`.

time in days
state X = 1
data "line-list.csv" by onset
k ~ loguniform(0.1, 100000)
observe "cases" ~ normal(total(k * X), 10)
