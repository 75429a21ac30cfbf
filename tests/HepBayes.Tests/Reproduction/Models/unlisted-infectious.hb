param beta = 0.4
param sigma = 0.3
param gamma = 0.2
state S = 9990
state E = 0
state I = 10
state A = 0
state R = 0
infected E, I
infection c: S -> E = beta * S * (I + 0.5 * A) / 10000
flow: E -> I = 0.5 * sigma * E
flow: E -> A = 0.5 * sigma * E
flow: I -> R = gamma * I
flow: A -> R = gamma * A
