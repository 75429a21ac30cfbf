param gamma = 0.2
state S = 9990
state I = 10
state R = 0
infected I
infection a: S -> I = 0.1 * S * I / 10000
flow b: S -> I = 0.15 * S * I / 10000
flow: I -> R = gamma * I
