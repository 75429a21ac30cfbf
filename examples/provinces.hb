# Hepatitis B in each province of China, in a growing population.

# hepbayes batch provinces.hb --each province
# Put a provinces.csv beside this file, with the columns year, province, cases and population.

use growing-population
data "provinces.csv" by year

# The model's equations hold in any unit of population. Here it is 1 in the first year, and each year's infections for each person are
# scaled by that year's population. Births, deaths and vaccination keep the model's values, which are Xinjiang's.
param carriers "Share who are carriers in the first year"
param susceptible "Share of the rest who are susceptible in the first year"
set C(0) = carriers
set S(0) = susceptible * (1 - carriers)
set A(0) = 0
set R(0) = (1 - susceptible) * (1 - carriers)

# The level of the counts fixes only the product of the first three. Their trend, and these wide priors, do the rest.
beta2 ~ uniform(0, 1)
carriers ~ uniform(0.01, 0.2)
susceptible ~ uniform(0.05, 0.7)
noise ~ normal(0, 0.5) in (0, inf)

observe cases ~ lognormal(log(population * total(horizontal / N)), noise)
