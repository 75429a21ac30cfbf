param beta = 0.4
param gamma = 0.2
param N = 10000
state S = 7000
state I = 500
state R = 2500
state C = 3000 "cumulative cases so far"
infected I
S' = -beta * S * I / N
I' = new(beta * S * I / N) - gamma * I
R' = gamma * I
C' = beta * S * I / N
beta ~ uniform(0, 2)
data "counter.csv" by day
observe cases ~ poisson(total(beta * S * I / N))
