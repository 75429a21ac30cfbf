# The china-hbv study with deSolve's LSODA at 1e-6 and the adaptive Metropolis sampler of scalar_am.cpp, one chain per process.
# Usage: Rscript desolve_am.R PROPOSALS SEED THIN. Prints thinned draws from the second half of the run.
# Debian package: r-cran-desolve
library(deSolve)
cases <- c(719011, 916426, 982297, 1109130, 1169946, 1169569, 1179607, 1060582, 1093335, 1087086, 962974)
low <- c(.95, .95, 0, 0, 0, 0, 0, 0, 0)
high <- c(20.49, 20.49, 3, 1, 1, 1, 1, 1, 1)

slope <- function(t, y, p) {
  force <- y[1] * (p[1] * (y[3] + .16 * y[5]) + p[2] * (y[4] + .16 * y[6]))
  list(c(.1 * y[7] + .0121 * .145 - force - (.00693 + p[4]) * y[1], force - 6.00693 * y[2],
         p[3] * y[2] - 4.00693 * y[3], (6 - p[3]) * y[2] - 4.00693 * y[4],
         4 * p[5] * y[3] - (.00893 + p[6]) * y[5], p[6] * y[5] + .354 * y[4] - .03393 * y[6],
         .0121 * .855 + p[4] * y[1] - .10693 * y[7]))
}

density <- function(z) {
  u <- plogis(z[1:9])
  p <- low + (high - low) * u
  noise <- exp(z[10])
  if (p[1] < p[2] || sum(p[7:9]) > .51387971) return(-Inf)
  y <- lsoda(c(p[7:9], 5.2029e-4, .0616, .0293, .3947), 0:11, slope, p, rtol = 1e-6, atol = 1e-10)
  value <- sum(log(u * (1 - u))) - 10 * z[10] - 50 * noise^2 - sum(log(y[-1, 5] * 1284530000 / cases)^2) / (2 * noise^2)
  if (is.finite(value)) value else -Inf
}

argument <- as.integer(commandArgs(TRUE))
set.seed(argument[2])
z <- c(-.8, -1.7, .7, 0, -.5, -.9, -5.2, -6.4, -3.4, -2.9)
here <- density(z)
scale <- .1
root <- diag(10)
visited <- matrix(0, argument[1], 10)
for (step in seq_len(argument[1])) {
  candidate <- z + scale * drop(rnorm(10) %*% root)
  there <- density(candidate)
  accept <- log(runif(1)) < there - here
  if (accept) {
    z <- candidate
    here <- there
  }
  scale <- scale * (1 + (accept - .234) / sqrt(step + 10))
  visited[step, ] <- z
  if (step %% 1000 == 0) root <- chol(cov(visited[1:step, ]) + diag(1e-6, 10))
}
write.table(signif(visited[seq(argument[1] %/% 2 + 1, argument[1], argument[3]), ], 6), sep = ",", row.names = FALSE, col.names = FALSE)
