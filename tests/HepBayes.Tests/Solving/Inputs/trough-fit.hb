# beta = 150.0 (scipy on log I: the log-likelihood is -26 at 150, -49 at 149.9 and -35 at 150.1).
use "trough.hb"
beta ~ uniform(100, 200)
data "trough-years.csv" by year
observe cases ~ poisson(total(c) + 0.01)
