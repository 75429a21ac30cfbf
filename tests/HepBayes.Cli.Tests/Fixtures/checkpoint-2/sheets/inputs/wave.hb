# One precise row confines b to a thin wave. Since b's prior is flat, a keeps its own.

state x = 1
flow decay: x -> = x
start 0
param a = 0
param b = 0
a ~ normal(0, 1)
b ~ uniform(-8, 8)
data "wave.csv" by t
observe zero ~ normal(b - a - 0.6 * sin(5 * a), 1e-4)
