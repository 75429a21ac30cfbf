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

reference <- function(file) read.csv(file.path(Sys.getenv("HEPBAYES_REFERENCE_DIR"), file))
numbered <- function(name, count) setNames(sprintf("%s[%d]", name, 1:count), paste0(name, 1:count - 1))
model <- basename(argument[1])
if (model == "china-hbv.stan") {
  data <- list(Y = c(719011, 916426, 982297, 1109130, 1169946, 1169569, 1179607, 1060582, 1093335, 1087086, 962974), ts = 1:11)
  start <- list(beta1 = 7, beta2 = 4, sigma1 = 2, gamma3 = .5, q1 = .4, alpha = .3, u = c(.01, .003, .06, .927), noise = .055)
  columns <- c(beta1 = "beta1", beta2 = "beta2", sigma1 = "sigma1", gamma3 = "gamma3", q1 = "q1", alpha = "alpha",
               init_S = "x0[1]", init_L = "x0[2]", init_I1 = "x0[3]", noise = "noise", R0 = "R0")
} else if (model == "hier31.stan") {
  table <- reference("faults/sampler/hier31.csv")
  data <- list(G = 31, T = 17, x = table$time - 2012, y = t(table[-1]))
  start <- list(mu_a = 4.3, mu_b = 0, sigma = .2, tau_a = .6, tau_b = .07, a = colMeans(table[-1]), b = rep(0, 31))
  columns <- c(setNames(nm = names(start)[1:5]), numbered("a", 31), numbered("b", 31))
} else if (model == "rw50.stan") {
  data <- list(W = 50, y = reference("faults/sampler/rw50.csv")$y)
  start <- list(step_sd = .1, lI0 = 4.3, b = rep(.05, 50))
  columns <- c(step = "step_sd", lI0 = "lI0", numbered("b", 50))
} else if (model == "pooled.stan") {
  table <- reference("data/china_provinces_hbv_annual.csv")
  data <- list(G = 31, T = 17, log_rate = unclass(xtabs(log(cases / population) ~ year + province, table)))
  start <- list(typical = -3.8, spread = .8, noise = .3, log_beta2 = rep(-3.8, 31), carriers = rep(.1, 31), susceptible = rep(.4, 31))
  columns <- c(setNames(nm = names(start)[1:3]), numbered("log_beta2", 31), numbered("carriers", 31), numbered("susceptible", 31))
} else {
  pelts <- reference("outside/lotka_volterra/data.csv")
  data <- list(years = nrow(pelts), time = pelts$time, hare = pelts$hare, lynx = pelts$lynx)
  # From random starts a chain often settles in a lesser mode, so Stan is started in the right one.
  start <- list(alpha = .55, beta = .028, gamma = .8, delta = .024, hare0 = 34, lynx0 = 6, sigma_hare = .25, sigma_lynx = .25)
  columns <- setNames(names(start), names(start))
}

size <- as.integer(argument[3:5])
fit <- sampling(readRDS(argument[2]), data, chains = 2, cores = 2, warmup = size[1], iter = size[1] + size[2], seed = size[3],
                init = list(start, start), refresh = 0, control = list(metric = if (model == "rw50.stan") "dense_e" else "diag_e"))
draws <- matrix(as.array(fit)[, , columns], ncol = length(columns), dimnames = list(NULL, names(columns)))
write.csv(cbind(.chain = rep(1:2, each = size[2]), draws), argument[6], row.names = FALSE, quote = FALSE)
cat(sum(get_num_leapfrog_per_iteration(fit)), "\n")
