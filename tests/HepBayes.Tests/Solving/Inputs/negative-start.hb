# S(0) = 500 - 400 - 800 = -700.
param beta = 0.4
param ratio = 2
state I = 400
state E = ratio * I(0)
state S = 500 - I(0) - E(0)
state R = 0
infected E, I
infection c: S -> E = beta * S * I / 500
flow: E -> I = 0.3 * E
flow: I -> R = 0.2 * I
