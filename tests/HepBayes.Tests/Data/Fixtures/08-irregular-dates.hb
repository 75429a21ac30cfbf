# Reports every three or four days. Refused until `period between` is added; then 2800 cases cover 28 days.

time in days
state X = 0
flow f: -> X = k
k ~ gamma(1, 0.001)
data "a14.csv" by date
observe n ~ poisson(total(f))
