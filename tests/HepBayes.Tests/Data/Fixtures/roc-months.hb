# November 2022 to February 2023, in Taiwan's calendar.

time in months
state X = 1
data "roc-months.csv" by 年月
k ~ loguniform(0.1, 100000)
observe "cases" ~ normal(total(k * X), 10)
