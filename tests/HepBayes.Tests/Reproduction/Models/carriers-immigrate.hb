param beta = 0.02
param arrivals = 100
state S = 1e6
state C = 0
flow: -> S = 1e4
flow: -> C = arrivals
infection: S -> C = beta * S * C / (S + C)
flow: S -> = 0.01 * S
flow: C -> = 0.04 * C
infected C
