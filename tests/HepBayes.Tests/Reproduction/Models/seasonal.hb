time in days
param b0 = 0.16
param amp = 0.5
param gamma = 0.2
state S = 9990
state I = 10
infected I
infection c: S -> I = b0 * (1 + amp * cos(2 * pi * t / 365)) * S * I / (S + I)
flow: I -> S = gamma * I
b0 ~ uniform(0, 1)
amp ~ uniform(0, 1)
data "season.csv" by day
observe cases ~ poisson(total(c))
