param beta = 0.4
param gamma = 0.2
state S = 5990
state I = 10
state R = 4000
infected I
infection a: S -> I = beta * S * I / 10000
infection b: R -> I = 0.5 * beta * R * I / 10000
flow: I -> R = gamma * I
