# Fifteen stages by age, sex and region, with mixing between all ages. The numbers are invented.

time in years
group age = 0 to 99
group sex = female, male
group region = r1
split by age, sex, region

param beta = 0.3
param contacts[age, from age] = 0.002 + 0.05 * exp(-abs(age - from age) / 7)
param death[age, sex] = 5e-4 + 3e-5 * exp(0.08 * age) * male_excess
param male_excess[sex] = 1, 1.3
param q[age] = exp(-0.645 * (age + 0.5)^0.455)

state S = 0.6
state V = 0.1
state E = 0.001
state A = 0.001
state R = 0.2
state C1 = 0.01
state C2 = 0.01
state C3 = 0.01
state C4 = 0.01
state C5 = 0.01
state C6 = 0.01
state C7 = 0.01
state C8 = 0.01
state C9 = 0.01
state T = 0.001
infected E, A, C1, C2, C3, C4, C5, C6, C7, C8, C9

let C = C1 + C2 + C3 + C4 + C5 + C6 + C7 + C8 + C9
let N = S + V + E + A + R + C + T
let force = beta * mix(contacts, sum(A + 0.16 * C over sex) / sum(N over sex))
let births = 0.006 * sum(N over age, sex)

flow: -> S[age = 0] = 0.7 * births
flow: -> V[age = 0] = 0.3 * births
infection: S -> E = force * S
flow: V -> S = 0.02 * V
flow: E -> A = 6 * E
flow: A -> C1 = 4 * q * A
flow: A -> R = 4 * (1 - q) * A
flow: C1 -> C2 = 0.11 * C1
flow: C2 -> C3 = 0.12 * C2
flow: C3 -> C4 = 0.13 * C3
flow: C4 -> C5 = 0.14 * C4
flow: C5 -> C6 = 0.15 * C5
flow: C6 -> C7 = 0.16 * C6
flow: C7 -> C8 = 0.17 * C7
flow: C8 -> C9 = 0.18 * C8
flow: C9 -> T = 0.19 * C9
flow: T -> R = 0.5 * T
flow: S, V, E, A, R, C1, C2, C3, C4, C5, C6, C7, C8, C9, T -> = death * each
ageing age
