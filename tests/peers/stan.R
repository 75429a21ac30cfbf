# Stan's NUTS on one of the models in this folder, as two chains on two cores.
# Usage: Rscript stan.R MODEL.stan CACHED.rds                        compiles the model, and prints Stan's version
#        Rscript stan.R MODEL.stan CACHED.rds WARMUP DRAWS SEED OUT  samples, writes OUT, and prints the gradients after warm-up
# Debian packages: r-base-dev r-cran-rstan r-cran-bh r-cran-rcppeigen r-cran-rcppparallel libtbb-dev
suppressMessages(library(rstan))
argument <- commandArgs(TRUE)
if (length(argument) == 2) {
  if (!file.exists(argument[2])) {
    makevars <- tempfile()
    # With -march=native, Eigen aligns memory differently from the prebuilt parts of rstan, and adaptation crashes.
    writeLines("CXX14FLAGS = -O3 -w", makevars)
    Sys.setenv(R_MAKEVARS_USER = makevars)
    saveRDS(stan_model(argument[1], boost_lib = "/usr/include"), argument[2], compress = FALSE)
  }
  cat(stan_version(), "\n")
  quit()
}

if (basename(argument[1]) == "china-hbv.stan") {
  data <- list(Y = c(719011, 916426, 982297, 1109130, 1169946, 1169569, 1179607, 1060582, 1093335, 1087086, 962974), ts = 1:11)
  start <- list(beta1 = 7, beta2 = 4, sigma1 = 2, gamma3 = .5, q1 = .4, alpha = .3, u = c(.01, .003, .06, .927), noise = .055)
  columns <- c(beta1 = "beta1", beta2 = "beta2", sigma1 = "sigma1", gamma3 = "gamma3", q1 = "q1", alpha = "alpha",
               init_S = "x0[1]", init_L = "x0[2]", init_I1 = "x0[3]", noise = "noise", R0 = "R0")
} else {
  pelts <- read.csv(file.path(Sys.getenv("HEPBAYES_REFERENCE_DIR"), "outside", "lotka_volterra", "data.csv"))
  data <- list(years = nrow(pelts), time = pelts$time, hare = pelts$hare, lynx = pelts$lynx)
  # From random starts a chain often settles in a lesser mode, so Stan is started in the right one.
  start <- list(alpha = .55, beta = .028, gamma = .8, delta = .024, hare0 = 34, lynx0 = 6, sigma_hare = .25, sigma_lynx = .25)
  columns <- setNames(names(start), names(start))
}

size <- as.integer(argument[3:5])
fit <- sampling(readRDS(argument[2]), data, chains = 2, cores = 2, warmup = size[1], iter = size[1] + size[2], seed = size[3],
                init = list(start, start), refresh = 0)
draws <- matrix(as.array(fit)[, , columns], ncol = length(columns), dimnames = list(NULL, names(columns)))
write.csv(cbind(.chain = rep(1:2, each = size[2]), draws), argument[6], row.names = FALSE, quote = FALSE)
cat(sum(get_num_leapfrog_per_iteration(fit)), "\n")
