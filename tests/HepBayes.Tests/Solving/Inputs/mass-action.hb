# The counts are 40 exp(0.37 t), so beta = 5.70e-7 and R0 = 0.57 / 0.2 = 2.85.
param N = 1e6
state S = N
state I = 40
state R = 0
infected I
infection c: S -> I = beta * S * I
flow: I -> R = 0.2 * I
beta ~ uniform(0, 1)
data "growth.csv" by day
observe cases ~ poisson(I)
