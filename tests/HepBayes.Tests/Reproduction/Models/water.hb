param bw = 1
param K = 1e6
param xi = 10
param gamma = 0.2
param delta = 0.33
state S = 9990
state I = 10
state R = 0
state B = 1e5
infected I, B
S' = -bw * S * B / (K + B)
I' = new(bw * S * B / (K + B)) - gamma * I
R' = gamma * I
B' = xi * I - delta * B
