# Hepatitis B in mainland China, 2003-2013, with infections that are known and unknown to the health system.

use unknown-carrier
start 2002
data "../data/china-hbv.csv" by year from 2003 to 2013      # the 2002 count fixes I2(0)

# The ranges of the paper's Tables S1 and S2.
beta1 ~ uniform(0.95, 20.49)
beta2 ~ uniform(0.95, 20.49)
sigma1 ~ uniform(0, 3)                                      # sigma2 = 6 - sigma1 >= sigma1
gamma3 ~ uniform(0, 1)
q1 ~ uniform(0, 1)
alpha ~ uniform(0, 1)
S(0) ~ uniform(0, 1)
L(0) ~ uniform(0, 1)
I1(0) ~ uniform(0, 1)
noise ~ normal(0, 0.1) in (0, inf)
require beta1 >= beta2
require S(0) + L(0) + I1(0) + I2(0) + C1(0) + C2(0) + V(0) <= 1

observe cases ~ lognormal(log(1284530000 * I2), noise)      # proportions of the 2002 population

published R0 = 1.2861 (1.2386, 1.3302)
published R_unknown = 0.9067 (0.8679, 0.9500)
published R_known = 0.3794 (0.3660, 0.3935)
published beta1 = 5.3959 (5.3671, 5.4247)
published beta2 = 1.5906                                    # Table 1 repeats sigma1's interval here
published sigma1 = 1.6015 (1.5734, 1.6295)
published gamma3 = 0.2539 (0.2491, 0.2587)
published q1 = 0.3759 (0.3726, 0.3792)
published alpha = 0.093936 (0.093679, 0.094193)
published S(0) = 0.032997 (0.032708, 0.033285)
published L(0) = 7.1146e-4 (4.3943e-4, 9.8349e-4)
published I1(0) = 3.2929e-4                                 # Table 1's interval does not contain its mean

# The paper names these three strategies and the parameters each moves. It gives no sizes; these are illustrations.
scenario education from 2014: beta1 = 0.8 * beta1, beta2 = 0.8 * beta2, epsilon = 0.8 * epsilon
scenario vaccination from 2014: gamma3 = 2 * gamma3
scenario screening from 2014: sigma1 = sigma1 / 2, alpha = 2 * alpha
