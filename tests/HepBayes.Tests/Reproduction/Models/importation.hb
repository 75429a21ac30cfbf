param beta = 0.4
param gamma = 0.2
param iota = 2
param mu = 0.001
state S = 9990
state I = 10
state R = 0
let N = S + I + R
infected I
infection c: S -> I = beta * S * (I + iota) / N
flow: I -> R = gamma * I
flow: -> S = mu * N
flow: S -> = mu * S
flow: I -> = mu * I
flow: R -> = mu * R
