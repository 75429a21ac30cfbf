# Three tables that the first release read, and that are now refused.
time in years
state X = 1
X' = 0
a ~ loguniform(1, 1e7)
b ~ loguniform(1, 1e7)
data "uneven.csv" by date
observe visits ~ poisson(total(a * X))
data "fiscal.csv" by year
observe school ~ poisson(total(b * X))
data "groups.csv" by year repeats sum
observe cases ~ poisson(b / 250)
