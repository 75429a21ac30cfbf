# I falls below 1e-90 and returns, with 36650 cases in year 24 and 23384 in year 38 (scipy DOP853 at 1e-11 on log I).
param beta = 150
state S = 99990
state I = 10
infected I
infection c: S -> I = beta * S * I / 1e5
flow: I -> = 50.03 * I
flow: -> S = 3000
flow: S -> = 0.03 * S
