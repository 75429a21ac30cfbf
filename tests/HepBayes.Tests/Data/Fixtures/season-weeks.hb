# Six weeks in a row, from 2017-W50 to 2018-W03.

time in weeks
state X = 1
data "season-weeks.csv" by "Week no" year 2017
k ~ loguniform(0.1, 100000)
observe "cases" ~ normal(total(k * X), 10)
