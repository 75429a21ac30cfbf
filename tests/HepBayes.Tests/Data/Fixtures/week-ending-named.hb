# The first row covers t = 0 to 7.

time in days
start 2019-12-29
state X = 1
data "week-ending-named.csv" by "Week ending"
k ~ loguniform(0.1, 100000)
observe "cases" ~ normal(total(k * X), 10)
