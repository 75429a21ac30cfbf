param beta = 0.3
param D = 7
param m = 0.05
state S = 99990
state I = 10
state R = 0
infected I
let inc = beta * S * I / 100000
infection c: S -> I = inc
flow: I -> R = exp(-m * D) * lag(inc, D)
flow: I -> = m * I
