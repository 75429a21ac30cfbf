# The groups are Москва and Тверь.

time in years
state X = 1
data "encoding-cp1251-groups.csv" by year
k ~ loguniform(0.1, 100000)
observe "cases" ~ normal(total(k * X), 10)
