# The date is day 20. S(60) = 86759.3 and I(60) = 251.46 (scipy).
time in days
start 2020-03-01
param b1 = 0.5
param b2 = 0.15
param rho = 0.3
state S = 99990
state I = 10
state R = 0
infected I
infection c: S -> I = if(t < 2020-03-21, b1, b2) * S * I / 1e5
flow: I -> R = 0.2 * I
