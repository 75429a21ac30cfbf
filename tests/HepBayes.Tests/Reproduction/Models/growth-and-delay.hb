param b = 0.04
param mu = 0.01
param beta = 0.075
param g = 0.02
param tau = 20
state S = 1000
state E = 0
state I = 0.001
let N = S + E + I
infected I
S' = b * N - mu * S - beta * S * I / N
E' = beta * S * I / N - exp(-mu * tau) * lag(beta * S * I / N, tau) - mu * E
I' = new(exp(-mu * tau) * lag(beta * S * I / N, tau)) - (g + mu) * I
