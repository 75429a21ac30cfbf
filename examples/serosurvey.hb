# A survey of antibodies to an infection like hepatitis A, by age. If the risk has not changed over the years, the ages
# of one survey trace the life of one cohort, so the model's time is age.
# The counts are simulated from this model at its default values.

param force_child = 0.09 "Yearly force of infection under 15"
param force_adult = 0.03 "The same from 15 on"
param detected = 0.98 "Sensitivity of the test, taken as known"

start 0
state S = 1 "Never infected"
state R = 0 "Has antibodies"
flow exposure: S -> R = if(t < 15, force_child, force_adult) * S
report infected_by_15 = 1 - exp(-15 * force_child)

data "serosurvey.csv" by age
force_child ~ lognormal(log(0.05), 1)
force_adult ~ lognormal(log(0.05), 1)
observe positive ~ binomial(tested, detected * R)
