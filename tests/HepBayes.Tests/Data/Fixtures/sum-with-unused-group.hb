# Refused, naming the blanks and `blank zero`.

time in years
state X = 1
data "sum-with-unused-group.csv" by year repeats sum
k ~ loguniform(0.1, 100000)
observe "cases" ~ normal(total(k * X), 10)
