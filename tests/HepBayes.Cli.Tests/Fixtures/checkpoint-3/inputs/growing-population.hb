# Hepatitis B in a population that grows exponentially, in head counts. R0 is the paper's sigma.
# Equation (1) and Table 2 of Zhang, Wang and Zhang, PLoS ONE 2015;10(9):e0138765.

time in years

param b = 0.0315 "Birth rate"
param d = 0.0141 "Natural death rate"
param omega = 0.48 "Share of newborns not immunised"
param q = 0.89 "Share of carriers' children born uninfected"
param beta1 = 0 "Transmission rate of acute cases"
param beta2 = 0.08078 "Transmission rate of carriers"
param theta = 1 "Share of vaccinations that succeed; only theta * p matters"
param p = 0 "Vaccination rate of the susceptible"
param gamma = 4 "Rate of leaving acute infection"
param eta = 0.885 "Share of acute cases who become carriers"
param alpha = 0.002 "Carriers' death rate from hepatitis B"

state S = 3e6 "Susceptible"
state A = 3e4 "Acute"
state C = 1.96e6 "Carriers"
state R = 9e6 "Recovered or immunised"
infected A, C

let N = S + A + C + R
let uninfected_births = b * (N - C) + b * q * C

infection horizontal: S -> A = (beta1 * A + beta2 * C) * S / N

flow: -> S = omega * uninfected_births
flow: -> R = (1 - omega) * uninfected_births
flow: -> C = b * (1 - q) * C     # as in the paper, infected births prolong carriage and are not new infections
flow: S -> R = theta * p * S
flow: A -> C = eta * gamma * A
flow: A -> R = (1 - eta) * gamma * A
flow: S -> = d * S
flow: A -> = d * A
flow: C -> = (d + alpha) * C
flow: R -> = d * R

component R_acute: from A
component R_carrier: from C

report sigma_0 = (beta1 * (b * q + alpha) + max(beta2, alpha) * eta * gamma) /
                 ((b + gamma) * (b * q + alpha)) "Below 1, the disease-free state is globally stable: equation (7)"
