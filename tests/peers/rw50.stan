// An epidemic whose log transmission rate takes a random step each week. Four Runge-Kutta steps a week are
// written out, which is far quicker than a call of Stan's solver for each week.
data { int W; int y[W]; }
parameters { real<lower=0> step_sd; real lI0; vector[W] b; }
model {
  real h = 0.25;
  real I = exp(lI0);
  real S = 1e6 - I;
  vector[W] cases = rep_vector(0, W);
  for (week in 1:W) {
    real beta = exp(b[week]) * 1e-6;
    for (k in 1:4) {
      real f1 = beta * S * I;
      real I2 = I + h / 2 * (f1 - I);
      real f2 = beta * (S - h / 2 * f1) * I2;
      real I3 = I + h / 2 * (f2 - I2);
      real f3 = beta * (S - h / 2 * f2) * I3;
      real I4 = I + h * (f3 - I3);
      real infections = h / 6 * (f1 + 2 * (f2 + f3) + beta * (S - h * f3) * I4);
      I += infections - h / 6 * (I + 2 * (I2 + I3) + I4);
      S -= infections;
      cases[week] += infections;
    }
  }
  step_sd ~ normal(0, 0.2);
  lI0 ~ normal(4.6, 0.5);
  b[1] ~ normal(0, 0.5);
  b[2:W] ~ normal(b[1:(W - 1)], step_sd);
  y ~ poisson(0.5 * cases);
}
