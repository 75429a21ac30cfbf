// growing-population in 31 provinces, with transmission rates drawn from one distribution. The provinces advance
// together as vectors, by two Runge-Kutta steps a year, which is far quicker than Stan's solver.
functions {
  // The columns are S, A, C, N and infections so far.
  matrix rates(matrix y, vector beta2) {
    vector[rows(y)] infections = beta2 .* y[, 3] .* y[, 1] ./ y[, 4];
    matrix[rows(y), 5] change;
    change[, 1] = 0.01512 * y[, 4] - 0.0016632 * y[, 3] - infections - 0.0141 * y[, 1];
    change[, 2] = infections - 4.0141 * y[, 2];
    change[, 3] = 3.54 * y[, 2] - 0.012635 * y[, 3];
    change[, 4] = 0.0174 * y[, 4] - 0.002 * y[, 3];
    change[, 5] = infections ./ y[, 4];
    return change;
  }
}
data { int G; int T; vector[G] log_rate[T]; }
parameters {
  real typical;
  real<lower=0> spread;
  real<lower=0> noise;
  vector[G] log_beta2;
  vector<lower=0.01, upper=0.2>[G] carriers;
  vector<lower=0.05, upper=0.7>[G] susceptible;
}
model {
  real h = 0.5;
  vector[G] beta2 = exp(log_beta2);
  matrix[G, 5] y = rep_matrix(0, G, 5);
  y[, 1] = susceptible .* (1 - carriers);
  y[, 3] = carriers;
  y[, 4] = rep_vector(1, G);
  for (year in 1:T) {
    y[, 5] = rep_vector(0, G);
    for (k in 1:2) {
      matrix[G, 5] k1 = rates(y, beta2);
      matrix[G, 5] k2 = rates(y + h / 2 * k1, beta2);
      matrix[G, 5] k3 = rates(y + h / 2 * k2, beta2);
      y += h / 6 * (k1 + 2 * (k2 + k3) + rates(y + h * k3, beta2));
    }
    log_rate[year] ~ normal(log(y[, 5]), noise);
  }
  typical ~ normal(-3, 1);
  spread ~ normal(0, 0.5);
  noise ~ normal(0, 0.5);
  log_beta2 ~ normal(typical, spread);
}
