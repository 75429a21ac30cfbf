param beta = 0.5
state S = 1
state I = 0.01
state C = 0
state D = 0
infected I, C, D
disease_free S = 1
S' = 0
I' = new(beta * S * (I + 0.01 * C)) - I
C' = 0.5 * I + 0.05 * C - 0.02 * C
D' = 0.5 * I + 0.05 * D - 0.02 * D
