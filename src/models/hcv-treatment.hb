# Hepatitis C with treatment and vertical transmission, in head counts.
# Equation (1) and the 2015 column of Table 2 of Jia and others, 2019.

time in days

param Lambda = 2.05e4 "Recruitment"
param mu = 1 / (74.83 * 365) "Natural birth and death rate"
param l = 0.1 "Share of the exposed's children born infected"
param m = 1.06e-3 "Share of acute cases' children born infected"
param n = 9.46e-2 "Share of chronic cases' children born infected"
param beta1 = 2.23e-2 "Transmission rate of the exposed"
param beta2 = 2.46e-2 "Transmission rate of acute cases"
param beta3 = 2.20e-2 "Transmission rate of chronic cases"
param gamma = 3.81e-5 "Rate at which immunity wanes"
param sigma = 3.33e-2 "Rate from exposed to acute"
param alpha = 1.45e-2 "Rate of leaving acute infection"
param d1 = 9.89e-3 "Death rate from acute infection"
param d2 = 1e-2 "Death rate from chronic infection"
param rho1 = 0.1 "Share of acute cases who recover untreated"
param rho2 = 0.8 "Share of acute cases who become chronic"
param delta = 0.1 "Rate of leaving chronic infection"
param eta1 = 0.97 "Share of the treated who are cured"
param lambda = 0.91 "Rate of leaving treatment"
param p1 = 0.9 "Share of chronic cases who recover untreated"

state S = 5.36e7 "Susceptible"
state E = 3.48e5 "Exposed"
state Ia = 9.10e4 "Acute"
state Ic = 6.17e4 "Chronic"
state T = 698 "In treatment"
state R = 4.52e7 "Recovered"
infected E, Ia, Ic, T

let N = S + E + Ia + Ic + T + R

infection contact: S -> E = (beta1 * E + beta2 * Ia + beta3 * Ic) * S / N
infection vertical: S -> E = mu * (l * E + m * Ia + n * Ic)

flow: -> S = Lambda
flow: E -> Ia = sigma * E
flow: Ia -> Ic = rho2 * alpha * Ia
flow: Ia -> T = (1 - rho1 - rho2) * alpha * Ia
flow: Ia -> R = rho1 * alpha * Ia
flow: Ic -> T = (1 - p1) * delta * Ic
flow: Ic -> R = p1 * delta * Ic
flow: T -> Ic = (1 - eta1) * lambda * T
flow: T -> R = eta1 * lambda * T
flow: R -> S = gamma * R
flow: S -> = mu * S
flow: E -> = mu * E
flow: Ia -> = (mu + d1) * Ia
flow: Ic -> = (mu + d2) * Ic
flow: T -> = mu * T
flow: R -> = mu * R

component R01: by contact from E
component R02: by contact from Ia
component R03: by contact from Ic
component R04: by vertical from E
component R05: by vertical from Ia
component R06: by vertical from Ic
component R_contact: by contact
component R_vertical: by vertical
