# Hepatitis B in Xinjiang, 2005-2012, in a growing population.

use "growing-population.hb"
start 2005
data "xinjiang-hbv.csv" by year from 2005 to 2012

beta2 ~ uniform(0, 1)
noise ~ normal(0, 0.3) in (0, inf)

observe cases ~ lognormal(log(total(horizontal)), noise)

published R0 = 1.1336 (1.0144, 1.2665)
published beta2 = 0.08078 (0.07229, 0.09025)

# The paper's Figures 7 and 8, begun when the fitted years end.
scenario newborn_vaccination from 2013: omega = 0.08
scenario fewer_contacts from 2013: beta2 = 0.01
