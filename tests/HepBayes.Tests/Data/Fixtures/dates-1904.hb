# Six months from 2015-01-01. The workbook says date1904="true", as LibreOffice does.

time in years
state y = 1200
y' = 0
data "dates-1904.xlsx" by date
observe cases ~ poisson(total(y))
