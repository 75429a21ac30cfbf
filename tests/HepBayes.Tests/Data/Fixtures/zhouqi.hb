# Four months. 周期 means "period", and not "week".

time in years
state X = 1
data "zhouqi.csv" by 统计周期
k ~ loguniform(0.1, 100000)
observe "发病数" ~ normal(total(k * X), 10)
