param beta = 0.3
param gamma = 0.2
param doses = 100
state S = 9990
state I = 10
state R = 0
state V = 0
let N = S + I + R + V
infected I
infection c: S -> I = beta * S * I / N
flow: I -> R = gamma * I
flow: S -> V = 0.002 * S
beta ~ uniform(0, 2)
data "vaccrate.csv" by day
observe cases ~ poisson(total(c))
