# The first release took the last row of this table for a total.
state X = 1
X' = 0
k ~ loguniform(1, 1e4)
data "provisional.csv" by year
observe cases ~ poisson(k * X)
