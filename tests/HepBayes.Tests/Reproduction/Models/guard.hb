param beta = 0.4
param gamma = 0.2
state S = 9990
state I = 10
state R = 0
infected I
infection c: S -> I = beta * S * if(I > 0, I, 0) / 10000
flow: I -> R = gamma * I
