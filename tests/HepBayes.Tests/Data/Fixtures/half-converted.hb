# 11 to 14 March, with a warning. Excel swapped day and month in the first two.

time in days
state X = 1
data "half-converted.xlsx" by date
k ~ loguniform(0.1, 100000)
observe "cases" ~ normal(total(k * X), 10)
