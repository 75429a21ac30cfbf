# Hepatitis B by age, with infant vaccination from 1995, fitted to two surveys of carriers. The numbers are invented.

time in years
start 1985
group age = 0, 1, 5, 15, 40
split by age

table people[age] = "age-groups-people.csv"
table death[age] = "age-groups-people.csv"
table contacts[age, from age] = "age-groups-contacts.csv"
table coverage = "age-groups-coverage.csv" by year linear

param beta = 0.04 "Transmission for each contact"
param carriers = 0.08 "Share who are carriers in 1985"
param q[age] = 0.9, 0.4, 0.15, 0.06, 0.05 "Share of infections that become chronic"

state S = (0.6 - carriers) * people
state C = carriers * people
state R = 0.4 * people
infected C

let N = S + C + R
let force = beta * mix(contacts, C / N)
let births = sum(death * N)

infection horizontal: S -> C = q * force * S
flow: S -> R = (1 - q) * force * S
flow: C -> R = 0.01 * C
flow: -> S[age = 0] = (1 - coverage) * births
flow: -> R[age = 0] = coverage * births
flow: S, C, R -> = death * each
ageing age

data "age-groups-surveys.csv" by year
beta ~ lognormal(log(0.04), 1)
carriers ~ uniform(0.01, 0.2)
observe positive ~ binomial(tested, sum(C[age in band]) / sum(N[age in band]))

scenario catch_all from 2015: coverage = 0.99
