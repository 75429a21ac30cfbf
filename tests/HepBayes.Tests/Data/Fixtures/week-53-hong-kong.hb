# Week 1 holds 1 January, and weeks begin on Sunday. Refused until `weeks jan1` is added.

time in weeks
state X = 1
data "week-53-hong-kong.csv" by Year, Week
k ~ loguniform(0.1, 100000)
observe "cases" ~ normal(total(k * X), 10)
