# A density of 1 / x is not flat, so power-scaling shows that R0 rests on the prior of beta.
param beta = 0.3
param gamma = 0.1
state S = 1
state I = 1000
infected I
disease_free S = 1
infection contact: -> I = beta * I * S
flow: I -> = gamma * I
gamma ~ uniform(0.05, 1)
beta ~ loguniform(0.01, 10)
data "two-counts.csv" by time
observe cases ~ lognormal(log(I), 0.5)
