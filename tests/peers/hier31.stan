// A line for each of 31 provinces, with intercepts and slopes drawn from two distributions.
data { int G; int T; vector[T] x; vector[T] y[G]; }
parameters { real mu_a; real mu_b; real<lower=0> sigma; real<lower=0> tau_a; real<lower=0> tau_b; vector[G] a; vector[G] b; }
model {
  mu_a ~ normal(0, 10);
  mu_b ~ normal(0, 1);
  sigma ~ normal(0, 1);
  tau_a ~ normal(0, 1);
  tau_b ~ normal(0, 1);
  a ~ normal(mu_a, tau_a);
  b ~ normal(mu_b, tau_b);
  for (g in 1:G) y[g] ~ normal(a[g] + b[g] * x, sigma);
}
