# Hepatitis B with a fixed incubation period, in proportions.
# Equations (1.1) and Table 2 of Zhang, Li, Xie, Fu, Wang and Ding, Mathematical Biosciences and Engineering 2020;17(2):1757-1775.

time in years

param mu = 0.0141 "Birth and death rate"
param omega = 0.48 "Share of newborns not immunised"
param epsilon = 0.11 "Share of carriers' unimmunised children born infected"
param beta1 = 0 "Transmission rate of acute cases"
param beta2 = 0.1176312 "Transmission rate of carriers"     # the paper's 5.52e-9 a person, times 21,310,000 people
param tau = 0.5 "Incubation period"
param gamma1 = 4 "Rate of leaving acute infection"
param q = 0.885 "Share of acute cases who become carriers"
param gamma2 = 0.025 "Recovery rate of carriers"
param p = 0 "Vaccination rate of the susceptible"

# The paper gives no initial state. S and C are the middles of the priors in the study xinjiang-hbv-delay,
# and E holds those infected during the incubation period before the start.
state S = 0.325 "Susceptible"
state E = (beta1 * I(0) + beta2 * C(0)) * S(0) * (1 - exp(-mu * tau)) / mu "Incubating"
state I = 5.8e-4 "Acute"
state C = 0.1 "Carriers"
state R = 1 - S(0) - E(0) - I(0) - C(0) - V(0) "Recovered"
state V = 0.2 "Immunised"
infected I, C

infection onset: E -> I = exp(-mu * tau) * lag((beta1 * I + beta2 * C) * S, tau)

flow exposure: S -> E = (beta1 * I + beta2 * C) * S
flow: -> S = mu * omega * (1 - epsilon * C)
flow: -> C = mu * omega * epsilon * C
flow: -> V = mu * (1 - omega)
flow: S -> V = p * S
flow: I -> C = q * gamma1 * I
flow: I -> R = (1 - q) * gamma1 * I
flow: C -> R = gamma2 * C
flow: S -> = mu * S
flow: E -> = mu * E
flow: I -> = mu * I
flow: C -> = mu * C
flow: R -> = mu * R
flow: V -> = mu * V

component R_acute: from I
component R_carrier: from C

# Equation (3.2) counts progression to carriage as a second generation. As printed it lacks a factor mu + gamma1.
report R0_sqrt = (R_acute + sqrt(R_acute^2 + 4 * R_carrier)) / 2 "The square-root form of R0, corrected"
