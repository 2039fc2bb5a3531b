"""Maximum likelihood by SciPy alone, to set beside the engine's."""

from scipy import optimize


def climbed(log_likelihood, start):
    options = {"xatol": 1e-9, "fatol": 1e-11, "maxiter": 20_000, "maxfev": 20_000}
    return optimize.minimize(
        lambda p: -log_likelihood(p), start, method="Nelder-Mead", options=options
    )
