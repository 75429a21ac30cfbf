# 12 and 9, in the Korean code page.

time in years
state X = 1
data "encoding-cp949.csv" by year encoding "cp949"
k ~ loguniform(0.1, 100000)
observe "발생수" ~ normal(total(k * X), 10)
