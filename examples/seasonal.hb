# A seasonal infection like hepatitis E, passed on through contaminated food and water, with cases counted each month.
# The counts are simulated from this model at its default values with size = 50, so the true periodic R0 is 1.14.

time in years

param beta = 14 "Transmission rate, averaged over the year"
param amplitude = 0.25 "Size of the seasonal swing"
param peak = 0.1 "Time of year at which transmission is highest"
param sigma = 365 / 40 "Rate of becoming infectious"
param gamma = 365 / 30 "Recovery rate"
param waning = 1 / 10 "Rate of losing immunity"
param reported = 0.01 "Share of infections that are reported"

state S = 1e6 - E(0) - I(0) - R(0) "Susceptible"
state E = I(0) * gamma / sigma "Incubating"
state I = 1000 "Infectious"
state R = 1e6 * max(0, 1 - gamma / beta) "Immune"
let N = S + E + I + R
infected E, I

infection exposure: S -> E = beta * (1 + amplitude * cos(2 * pi * (t - peak))) * S * I / N
flow onset: E -> I = sigma * E
flow recovery: I -> R = gamma * I
flow loss: R -> S = waning * R

data "seasonal.csv" by month
beta ~ lognormal(log(15), 0.3)
amplitude ~ uniform(0, 1)
peak ~ uniform(-0.5, 0.5)
I(0) ~ loguniform(10, 100000)
size ~ loguniform(1, 1000)
observe cases ~ negbinomial(reported * total(onset), size)
