# The risk of carriage depends on the force of infection, an idea of Medley and others (2001). The values are ours.
param mu = 1/70
param sigma = 6
param gamma1 = 4
param gamma2 = 0.025
param alpha = 0.16
param nu = 0.11
param f = 0.05
param omega = 1
param beta = 2
state x = 0.3
state h = 0.001
state y = 0.001
state c = 0.1
let lambda = beta * (y + alpha * c)
let q = f + (1 - f) * exp(-0.645 * lambda^(-0.455))
x' = mu*omega*(1 - nu*c) - (lambda + mu)*x
h' = new(lambda*x) - (sigma + mu)*h
y' = sigma*h - (gamma1 + mu)*y
c' = q*gamma1*y - (gamma2 + mu)*c + mu*omega*nu*c
infected h, y, c
