# 100 and 80. "Both sexes" is a total.

time in years
state X = 1
data "sum-both-sexes.csv" by year repeats sum
k ~ loguniform(0.1, 100000)
observe "cases" ~ normal(total(k * X), 10)
