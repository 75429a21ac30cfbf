time in months
start 2011-01-01
param b = 2
param amp = 0.5
param phase = 0
param sigma = 30/34
param gamma = 1
param mu = 1/900
param decay = 3
param s0 = 0.5
param i0 = 1e-5
state S = s0
state E = i0 * gamma / sigma
state I = i0
state W = i0
let beta = b * (1 + amp * cos(2*pi*(t - phase)/12))
flow: -> S = mu
infection water: S -> E = beta * S * W
flow onset: E -> I = sigma * E
flow: I -> = (gamma + mu) * I
flow: S -> = mu * S
flow: E -> = mu * E
W' = decay * (I - W)
infected E, I, W
