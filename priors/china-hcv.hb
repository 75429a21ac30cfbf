# Hepatitis C in mainland China, month by month through 2015.

use hcv-treatment
data "../data/china-hcv.csv" by month from 2015-01 to 2015-12

# The ranges of the paper's Table 1. As there, beta1 to beta3 stay fixed.
Lambda ~ loguniform(1e2, 1e6)
l ~ uniform(0, 0.1)
m ~ uniform(0, 0.1)
n ~ uniform(0, 0.1)
gamma ~ uniform(0, 1 / 30)
sigma ~ uniform(0, 0.05)
alpha ~ uniform(0, 0.5)
d1 ~ uniform(0, 0.01)
d2 ~ uniform(0, 0.01)
rho1 ~ uniform(0, 0.1)
rho2 ~ uniform(0.5, 1)
delta ~ uniform(0, 0.1)
eta1 ~ uniform(0, 1)
lambda ~ uniform(0, 1)
p1 ~ uniform(0, 1)
require rho1 + rho2 <= 1

S(0) ~ loguniform(1e7, 1e8)
E(0) ~ loguniform(1e4, 1e6)
Ia(0) ~ loguniform(1e2, 1e5)
Ic(0) ~ loguniform(1e4, 1e5)
T(0) ~ loguniform(1e2, 1e3)
R(0) ~ loguniform(1e7, 1e8)
noise ~ normal(0, 0.1) in (0, inf)

observe cases ~ lognormal(log(total(T)), noise)

published R0 = 1.77
published R01 = 0.6701
published R02 = 1.0050
published R03 = 0.0958
published R04 = 1.0992e-4
published R05 = 1.5888e-6
published R06 = 1.5094e-5
published Lambda = 2.05e4
published l = 0.1
published m = 1.06e-3
published n = 9.46e-2
published gamma = 3.81e-5
published sigma = 3.33e-2
published alpha = 1.45e-2
published d1 = 9.89e-3
published d2 = 1e-2
published rho1 = 0.1
published rho2 = 0.8
published delta = 0.1
published eta1 = 0.97
published lambda = 0.91
published p1 = 0.9
published S(0) = 5.36e7
published E(0) = 3.48e5
published Ia(0) = 9.10e4
published Ic(0) = 6.17e4
published T(0) = 698
published R(0) = 4.52e7

# The seven changes of the paper's Figure 3, begun when the fitted year ends.
scenario double_alpha from 2016-01: alpha = 2 * alpha
scenario double_delta from 2016-01: delta = 2 * delta
scenario double_sigma from 2016-01: sigma = 2 * sigma
scenario tenth_beta1 from 2016-01: beta1 = 0.1 * beta1
scenario tenth_beta2 from 2016-01: beta2 = 0.1 * beta2
scenario tenth_beta3 from 2016-01: beta3 = 0.1 * beta3
scenario tenth_rho2 from 2016-01: rho2 = 0.1 * rho2
