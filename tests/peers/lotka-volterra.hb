# Hares and lynxes, as in posteriordb's hudson_lynx_hare-lotka_volterra. Its table goes beside this file as data.csv.
param alpha = 1
param beta = 0.05
param gamma = 1
param delta = 0.05
param hare0 = 10
param lynx0 = 10
state H = hare0
state L = lynx0
H' = (alpha - beta * L) * H
L' = (delta * H - gamma) * L

start 0
data "data.csv" by time
alpha ~ normal(1, 0.5) in (0, inf)
beta ~ normal(0.05, 0.05) in (0, inf)
gamma ~ normal(1, 0.5) in (0, inf)
delta ~ normal(0.05, 0.05) in (0, inf)
hare0 ~ lognormal(2.302585092994046, 1)
lynx0 ~ lognormal(2.302585092994046, 1)
sigma_hare ~ lognormal(-1, 1)
sigma_lynx ~ lognormal(-1, 1)
observe hare ~ lognormal(log(H), sigma_hare)
observe lynx ~ lognormal(log(L), sigma_lynx)
