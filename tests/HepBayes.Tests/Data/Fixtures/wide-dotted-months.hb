# Three months: 14, 19 and 12.

time in years
state X = 1
data "wide-dotted-months.csv" by month where region = "East"
k ~ loguniform(0.1, 100000)
observe "cases" ~ normal(total(k * X), 10)
