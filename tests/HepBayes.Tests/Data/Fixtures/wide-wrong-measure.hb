# Refused: other rows are named Cases, and East has none.

time in years
state X = 1
data "wide-wrong-measure.csv" by year where Region = "East"
k ~ loguniform(0.1, 100000)
observe "cases" ~ normal(total(k * X), 10)
