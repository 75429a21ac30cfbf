# 12 and 9, in Strict Open XML.

time in years
state X = 1
data "strict.xlsx" by year
k ~ loguniform(0.1, 100000)
observe "cases" ~ normal(total(k * X), 10)
