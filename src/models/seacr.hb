# Hepatitis B with susceptible, exposed, acute, chronic and recovered classes, in proportions.
# Equation (1) and Table 1 of Su, Li, Yang and Chen, 2018, doi:10.13885/j.issn.0455-2059.2018.03.017.

time in years

param b = 0.048 "Birth rate"
param d = 0.0138 "Natural death rate"
param d0 = 0.0024 "Death rate from chronic hepatitis B"
param omega = 0.7 "Share of newborns not immunised"
param v = 0.11 "Share of chronic cases' unimmunised children born infected"
param beta = 1.78513 "Transmission rate"
param alpha = 0.1 "A chronic case's infectiousness relative to an acute case"
param epsilon = 0.1 "Rate of successful vaccination"
param gamma1 = 6 "Rate from exposed to acute"
param gamma2 = 0.06 "Rate from exposed to chronic"
param gamma3 = 4 "Rate of leaving acute infection"
param gamma4 = 0.025 "Recovery rate of chronic cases"
param q = 0.8805 "Share of acute cases who become chronic"

state S = 0.2003 "Susceptible"
state E = 0.0009 "Exposed"
state A = 0.0013 "Acute"
state C = 0.1332 "Chronic"
state R = 1 - S(0) - E(0) - A(0) - C(0) "Recovered or immunised"
infected E, A, C

infection contact: S -> E = beta * S * (A + alpha * C)

flow: -> S = b * omega * (1 - v * C)
flow: -> C = b * omega * v * C     # as in the paper, infected births prolong chronic infection and are not new infections
flow: S -> R = epsilon * S
flow: E -> A = gamma1 * E
flow: E -> C = gamma2 * E
flow: A -> C = q * gamma3 * A
flow: A -> R = (1 - q) * gamma3 * A
flow: C -> R = gamma4 * C
flow: S -> = d * S
flow: E -> = d * E
flow: A -> = d * A
flow: C -> = (d + d0) * C
flow: R -> = d * R

component R_acute: from A
component R_chronic: from C
