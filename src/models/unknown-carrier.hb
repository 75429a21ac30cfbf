# Hepatitis B with infections that are known and unknown to the health system, in proportions of China's 2002 population.
# Equations (2.1) and Tables 1, S1 and S2 of Dai, Fan and Wang, "Transmission dynamics and the control of hepatitis B
# in China: a population dynamics view".

time in years

param mu = 0.0121 "Birth rate"
param mu0 = 0.00693 "Natural death rate"
param mu1 = 0.002 "Carriers' death rate from hepatitis B"
param beta1 = 5.3959 "Transmission rate of unknown infections"
param beta2 = 1.5906 "Transmission rate of known infections"
param epsilon = 0.16 "A carrier's infectiousness relative to an acute case"
param sigma1 = 1.6015 "Rate from latent to unknown acute"
param sigma2 = 6 - sigma1 "Rate from latent to known acute"
param gamma11 = 4 "Rate of leaving unknown acute infection"
param gamma12 = 0 "Recovery rate of unknown carriers"
param gamma21 = 4 "Rate of leaving known acute infection"
param gamma22 = 0.025 "Recovery rate of known carriers"
param gamma3 = 0.2539 "Vaccination rate"
param omega = 0.145 "Share of newborns not immunised"
param q1 = 0.3759 "Share of unknown acute cases who become carriers"
param q2 = 0.0885 "Share of known acute cases who become carriers"
param psi = 0.1 "Rate at which vaccine protection wanes"
param alpha = 0.093936 "Rate at which unknown carriers are diagnosed"

state S = 0.032997 "Susceptible"
state L = 7.1146e-4 "Latent"
state I1 = 3.2929e-4 "Unknown acute"
state I2 = 5.2029e-4 "Known acute"
state C1 = 0.0616 "Unknown carriers"
state C2 = 0.0293 "Known carriers"
state V = 0.3947 "Vaccinated"
infected L, I1, I2, C1, C2

infection unknown: S -> L = beta1 * S * (I1 + epsilon * C1)
infection known: S -> L = beta2 * S * (I2 + epsilon * C2)

flow: -> S = mu * omega
flow: -> V = mu * (1 - omega)
flow: S -> V = gamma3 * S
flow: V -> S = psi * V
flow: L -> I1 = sigma1 * L
flow: L -> I2 = sigma2 * L
flow: I1 -> C1 = q1 * gamma11 * I1
flow: I2 -> C2 = q2 * gamma21 * I2
flow: C1 -> C2 = alpha * C1

# Deaths, and recovery: the recovered affect no other state, so they are not followed.
flow: S -> = mu0 * S
flow: L -> = mu0 * L
flow: I1 -> = (mu0 + (1 - q1) * gamma11) * I1
flow: I2 -> = (mu0 + (1 - q2) * gamma21) * I2
flow: C1 -> = (mu0 + mu1 + gamma12) * C1
flow: C2 -> = (mu0 + mu1 + gamma22) * C2
flow: V -> = mu0 * V

component R_I1: from I1
component R_I1C1: from C1
component R_I1C1C2: through C1 from C2
component R_I2: from I2
component R_I2C2: through I2 from C2
component R_unknown: through I1
component R_known: through I2
