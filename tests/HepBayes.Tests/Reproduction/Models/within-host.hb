param beta = 1e-7
param delta = 2
param p = 1000
param c = 10
state T = 4e5
state I = 0
state V = 1e6
infected I, V
T' = -beta * T * V
I' = new(beta * T * V) - delta * I
V' = p * I - c * V
