# Six months from 2015-01-01. A <col> has no width, which is optional.

time in years
state y = 1200
y' = 0
data "column-without-width.xlsx" by date
observe cases ~ poisson(total(y))
