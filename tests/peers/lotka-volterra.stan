// Hares and lynxes. The solver's tolerances are those of the reference posterior, which are looser than HepBayes's.
functions {
  real[] slope(real t, real[] y, real[] p, real[] unused_real, int[] unused_int) {
    return {(p[1] - p[2] * y[2]) * y[1], (p[4] * y[1] - p[3]) * y[2]};
  }
}
data {
  int years;
  real time[years];
  real hare[years];
  real lynx[years];
}
transformed data {
  real unused_real[0];
  int unused_int[0];
}
parameters {
  real<lower=0> alpha;
  real<lower=0> beta;
  real<lower=0> gamma;
  real<lower=0> delta;
  real<lower=0> hare0;
  real<lower=0> lynx0;
  real<lower=0> sigma_hare;
  real<lower=0> sigma_lynx;
}
model {
  real y[years, 2];
  y[1] = {hare0, lynx0};
  y[2:] = integrate_ode_rk45(slope, {hare0, lynx0}, time[1], time[2:], {alpha, beta, gamma, delta}, unused_real, unused_int, 1e-5, 1e-3, 500);
  alpha ~ normal(1, 0.5);
  gamma ~ normal(1, 0.5);
  beta ~ normal(0.05, 0.05);
  delta ~ normal(0.05, 0.05);
  hare0 ~ lognormal(log(10), 1);
  lynx0 ~ lognormal(log(10), 1);
  sigma_hare ~ lognormal(-1, 1);
  sigma_lynx ~ lognormal(-1, 1);
  hare ~ lognormal(log(y[:, 1]), sigma_hare);
  lynx ~ lognormal(log(y[:, 2]), sigma_lynx);
}
