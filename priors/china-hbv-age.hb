# Hepatitis B in China by age, fitted to four national surveys of HBsAg. An illustration, and no official estimate.

time in years
start 1948 at equilibrium
group age = 0 to 80
split by age
ageing age

table births = "../data/china-births.csv" by year linear                 # millions a year
table hepb3 = "../data/china-hbv-coverage.csv" by year linear            # share of infants with three doses
table birth_dose = "../data/china-hbv-coverage.csv" by year linear

param beta_child = 0.5 "Transmission rate to children under five"
param beta_older = 0.25 "Transmission rate to everyone else"
param vertical = 0.25 "Share of carriers' babies who become carriers, without a birth dose"
param dose_effect = 0.85 "Share of those whom a birth dose protects"
param vaccine_effect = 0.95 "Share of infants whom three doses protect"
param clearance = 0.012 "Rate at which carriers lose HBsAg"
param fall = 0.9 "Fall in horizontal transmission from 1990 to 2000"

state S = 4 "Susceptible, in millions"                                   # first guesses at the equilibrium
state C = 1 "Carriers"
state R = 7 "Immune"
infected C

let N = S + C + R
let death = 5e-4 + 3e-5 * exp(0.1 * age)
let q = exp(-0.645 * (age + 0.5)^0.455)                                  # risk of carriage (Edmunds and others 1993)
let force = if(age < 5, beta_child, beta_older) * sum(C) / sum(N) * (1 - fall * min(max((t - 1990) / 10, 0), 1))
let mothers = sum(C[20 <= age < 35]) / sum(N[20 <= age < 35])
let born_infected = births * mothers * vertical * (1 - dose_effect * birth_dose)
let prevalence = 100 * sum(C) / sum(N)
let under_five = 100 * sum(C[age < 5]) / sum(N[age < 5])

infection horizontal: S -> C = q * force * S
infection perinatal: -> C[age = 0] = born_infected
flow resolved: S -> R = (1 - q) * force * S
flow vaccinated: -> R[age = 0] = (births - born_infected) * vaccine_effect * hepb3
flow: -> S[age = 0] = (births - born_infected) * (1 - vaccine_effect * hepb3)
flow: C -> R = clearance * C
flow: S, R -> = death * each
flow: C -> = (death + 0.002) * C

beta_child ~ lognormal(0, 1)
beta_older ~ lognormal(log(0.3), 1)
vertical ~ beta(4, 8)
dose_effect ~ beta(17, 3)
vaccine_effect ~ beta(19, 2)
clearance ~ lognormal(log(0.01), 0.5)
fall ~ uniform(0, 1)
noise ~ normal(0, 0.3) in (0, inf)

data "../data/china-hbv-surveys.csv" by year
observe percent ~ lognormal(log(100 * sum(C[age in band]) / sum(N[age in band])), noise)

target who_2030: under_five <= 0.1 by 2030

# The sizes of the first two are illustrations, and no one's plan.
scenario fuller_birth_dose from 2025: birth_dose = 0.99
scenario antivirals from 2025: vertical = vertical / 2                   # given in pregnancy
scenario no_vaccination from 1991: hepb3 = 0, birth_dose = 0
