# Running totals fitted as independent rows give too narrow an interval: R0 = 2.33 (2.30, 2.35) for a true 2.4.
param beta = 0.6
param gamma = 0.25
state S = 5000 - I(0)
state I = 4
state R = 0
infected I
infection c: S -> I = beta * S * I / 5000
flow: I -> R = gamma * I
beta ~ lognormal(-0.7, 1)
gamma ~ lognormal(-1.4, 0.7)
data "running-totals.csv" by day
observe cases ~ poisson(cumulative(c))
