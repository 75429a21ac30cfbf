"""The china-hbv study with emcee and SciPy's LSODA at 1e-6, one ensemble per process, in the coordinates of scalar_am.cpp.

Usage: emcee_scipy.py PROPOSALS SEED THIN. Prints thinned draws from the second half of the run, walker after walker.
Debian packages: python3-emcee python3-scipy
"""
import sys

import emcee
import numpy as np
from scipy.integrate import odeint
from scipy.special import expit

WALKERS = 24
LOG_CASES = np.log([719011, 916426, 982297, 1109130, 1169946, 1169569, 1179607, 1060582, 1093335, 1087086, 962974])
YEARS = np.arange(12.0)
LOW = np.array([.95, .95, 0, 0, 0, 0, 0, 0, 0])
HIGH = np.array([20.49, 20.49, 3, 1, 1, 1, 1, 1, 1])
START = np.array([-.8, -1.7, .7, 0, -.5, -.9, -5.2, -6.4, -3.4, -2.9])


def slope(y, _, beta1, beta2, sigma1, gamma3, q1, alpha):
    s, latent, i1, i2, c1, c2, v = y.tolist()
    force = s * (beta1 * (i1 + .16 * c1) + beta2 * (i2 + .16 * c2))
    return (.1 * v + .0121 * .145 - force - (.00693 + gamma3) * s, force - 6.00693 * latent,
            sigma1 * latent - 4.00693 * i1, (6 - sigma1) * latent - 4.00693 * i2,
            4 * q1 * i1 - (.00893 + alpha) * c1, alpha * c1 + .354 * i2 - .03393 * c2,
            .0121 * .855 + gamma3 * s - .10693 * v)


def density(z):
    u = expit(z[:9])
    p, noise = (LOW + (HIGH - LOW) * u).tolist(), np.exp(z[9])
    if p[0] < p[1] or sum(p[6:]) > .51387971:
        return -np.inf
    y = odeint(slope, p[6:] + [5.2029e-4, .0616, .0293, .3947], YEARS, tuple(p[:6]), rtol=1e-6, atol=1e-10)
    misfit = np.sum((np.log(y[1:, 3] * 1284530000) - LOG_CASES) ** 2)
    value = np.sum(np.log(u * (1 - u))) - 10 * z[9] - 50 * noise ** 2 - misfit / (2 * noise ** 2)
    return value if np.isfinite(value) else -np.inf


def main(proposals, seed, thin):
    np.random.seed(seed)
    steps = proposals // WALKERS
    moves = [(emcee.moves.DEMove(gamma0=.2), .5), (emcee.moves.StretchMove(), .5)]
    sampler = emcee.EnsembleSampler(WALKERS, len(START), density, moves=moves)
    sampler.run_mcmc(START + .2 * np.random.randn(WALKERS, len(START)), steps)
    draws = sampler.get_chain(discard=steps // 2, thin=thin)
    np.savetxt(sys.stdout, draws.swapaxes(0, 1).reshape(-1, len(START)), fmt="%.6g", delimiter=",")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
