param beta = 0.2
param tau = 5
param gamma = 0.2
param mu = 0.01
state S = 99990
state E = 0
state I = 10
state R = 0
infected E, I
let inc = beta * S * I / 100000
infection c: S -> E = inc
flow: E -> I = exp(-mu * tau) * lag(inc, tau)
flow: I -> R = gamma * I
flow: -> S = mu * 100000
flow: S -> = mu * S
flow: E -> = mu * E
flow: I -> = mu * I
flow: R -> = mu * R
