# Hepatitis B in Xinjiang, 2009-2018, with a fixed incubation period.

use incubation-delay
start 2009
data "../data/xinjiang-hbv.csv" by year from 2009 to 2018

beta2 ~ uniform(0, 1)
tau ~ uniform(0.125, 0.5)                                   # one and a half to six months
S(0) ~ uniform(0.05, 0.6)
C(0) ~ uniform(0.05, 0.15)
noise ~ normal(0, 0.1) in (0, inf)

observe cases ~ lognormal(log(21310000 * total(onset)), noise)

published R0 = 1.47 (1.34, 1.50)
published beta2 = 0.1176312 (0.1016487, 0.1323351)          # 5.52e-9 (4.77e-9, 6.21e-9) a person

# The two thresholds of the paper's Figure 8, begun when the fitted years end.
scenario fewer_contacts from 2019: beta2 = beta2 / 2
scenario better_therapy from 2019: q = 0.4
