# I slides along 2000. S(100) = 63774, S(200) = 30312 and I(200) = 594 (Euler, step 0.001).
param beta = 0.5
param gamma = 0.2
state S = 99990
state I = 10
state R = 0
infected I
infection c: S -> I = if(I > 2000, 0.3, 1) * beta * S * I / 100000
flow: I -> R = gamma * I
