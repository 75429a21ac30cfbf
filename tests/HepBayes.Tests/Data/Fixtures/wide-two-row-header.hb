# 310, 520 and 430, and not the rates.

time in years
state X = 1
data "wide-two-row-header.csv" by year where State = "East"
k ~ loguniform(0.1, 100000)
observe "Cases" ~ normal(total(k * X), 10)
