# Hepatitis B in Gansu, 2004-2014. Reports fall by 78% from 2011 to 2013, which the study treats as a change in reporting.

use seacr
start 2004
data "../data/gansu-hbv.csv" by year from 2004 to 2014

param reported_2012 "Share of acute cases reported in 2012"
param reported_later "Share of acute cases reported from 2013"
let reported = if(t < 2012, 1, if(t < 2013, reported_2012, reported_later))

beta ~ uniform(0, 10)
S(0) ~ uniform(0.05, 0.6)
E(0) ~ uniform(0, 0.01)
A(0) ~ uniform(0, 0.01)
C(0) ~ uniform(0.05, 0.2)
reported_2012 ~ uniform(0, 1)
reported_later ~ uniform(0, 1)
noise ~ normal(0, 0.1) in (0, inf)

observe cases ~ lognormal(log(25410000 * A * reported), noise)

published R0 = 1.36598
published beta = 1.78513
published S(0) = 0.2003
published E(0) = 0.0009
published A(0) = 0.0013
published C(0) = 0.1332

# The values of the paper's Figures 2 and 3, begun when the fitted years end.
scenario fewer_contacts from 2015: beta = 0.8
scenario newborn_vaccination from 2015: omega = 0.2
