# The first row begins on 2015-01-04, at t = 7.

time in days
start 2014-12-28
state X = 1
data "mmwr-named.csv" by "MMWR Year", "MMWR Week"
k ~ loguniform(0.1, 100000)
observe "cases" ~ normal(total(k * X), 10)
