# 12, missing and 9, with a warning. An error is no blank.

time in years
state X = 1
data "error-as-zero.xlsx" by year blank zero
k ~ loguniform(0.1, 100000)
observe "cases" ~ normal(total(k * X), 10)
