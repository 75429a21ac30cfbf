# An outbreak in a town of 10,000, with new cases counted each day.
# The counts are simulated from this model with beta = 0.5, gamma = 0.2, I(0) = 5 and size = 20, so the true R0 is 2.5.

time in days

param beta = 0.5 "Transmission rate"
param gamma = 0.2 "Recovery rate"

state S = 10000 - I(0) "Susceptible"
state I = 5 "Infectious"
state R = 0 "Recovered"
let N = S + I + R
infected I

infection contact: S -> I = beta * S * I / N
flow recovery: I -> R = gamma * I
report days_infectious = 1 / gamma "Mean time infectious"

data "sir.csv" by date
beta ~ lognormal(log(0.5), 1)
gamma ~ lognormal(log(0.25), 0.5)
I(0) ~ loguniform(1, 100)
size ~ loguniform(1, 1000)
observe cases ~ negbinomial(total(contact), size)

scenario distancing from 2026-03-15: beta = 0.6 * beta
