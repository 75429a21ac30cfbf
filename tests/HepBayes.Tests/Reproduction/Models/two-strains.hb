param b1 = 0.3
param b2 = 0.6
param gamma = 0.2
state S = 9990
state I1 = 10
state I2 = 0
state R = 0
let N = S + I1 + I2 + R
infected I1, I2
infection old: S -> I1 = b1 * S * I1 / N
infection variant: S -> I2 = b2 * S * I2 / N
flow: I1 -> R = gamma * I1
flow: I2 -> R = gamma * I2
