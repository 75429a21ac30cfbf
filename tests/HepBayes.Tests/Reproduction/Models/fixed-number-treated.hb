# Hepatitis C among people who inject drugs, after Martin and others, J Hepatol 2011;54:1137. Equations and rates were recalled, not read.
param prev = 0.4
param mu = 0.085
param delta = 0.26
param alpha = 0.625
param w = 1.992
param Phi = 10
param beta = mu / ((1 - delta) * (1 - prev))
state X = 1000 * (1 - prev)
state C1 = 1000 * prev
state C2 = 0
state T = 0
let N = X + C1 + C2 + T
flow: -> X = 1000 * mu
infection: X -> C1 = beta * (1 - delta) * (C1 + C2) / N * X
flow treat: C1 -> T = min(Phi, C1)
flow: T -> X = w * alpha * T
flow: T -> C2 = w * (1 - alpha) * T
flow: X -> = mu * X
flow: C1 -> = mu * C1
flow: C2 -> = mu * C2
flow: T -> = mu * T
infected C1, C2, T
