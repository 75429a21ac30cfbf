# A first model for {file}: people are susceptible, infectious or recovered, and every new infection is counted.

# The model and its priors are only a start. Change them to what is known of the disease and the population.

time in {unit}

param population = {population} "People at risk"
param beta = {beta} "Transmission rate"
param gamma = {gamma} "Recovery rate"

state S = population - I(0) "Susceptible"
state I = {infectious} "Infectious"
state R = 0 "Recovered"
let N = S + I + R
infected I

infection contact: S -> I = beta * S * I / N
flow recovery: I -> R = gamma * I

{data}
{observe}

beta ~ lognormal(log({beta}), 1)
gamma ~ lognormal(log({gamma}), 0.5)
I(0) ~ loguniform({fewest}, {most})
{noise}
