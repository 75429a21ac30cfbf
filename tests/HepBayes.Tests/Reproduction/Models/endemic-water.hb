param bw = 1
state S = 9990
state I = 10
state B = 0
infected I, B
infection water: S -> I = bw * S * B / (1e6 + B)
flow: I -> S = 0.2 * I
flow: -> B = 10 * I
flow: B -> = 0.33 * B
