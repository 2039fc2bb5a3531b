"""For each family: parameters, and its CDF from SciPy or written out from the paper."""

import numpy as np
from scipy import optimize, stats

from riada.frequency.distributions import FAMILIES
from riada.frequency.distributions.dry_years import WithDryYears
from riada.frequency.model import Model

PAIR = {"location1": 100, "scale1": 30, "location2": 400, "scale2": 120, "p": 0.85}
ORDINARY, EXTRAORDINARY = stats.gumbel_r(100, 30).cdf, stats.gumbel_r(400, 120).cdf

CASES = {
    "tcev": (
        {"lambda1": 3.8, "theta1": 0.0063, "lambda2": 0.09, "theta2": 0.0002},
        lambda x: np.exp(-3.8 * np.exp(-0.0063 * x) - 0.09 * np.exp(-0.0002 * x)),
    ),
    "gumbel": ({"location": 100, "scale": 30}, stats.gumbel_r(100, 30).cdf),
    "log_gumbel": ({"scale": 100, "shape": 2.5}, stats.invweibull(2.5, scale=100).cdf),
    "weibull": ({"scale": 100, "shape": 1.4}, stats.weibull_min(1.4, scale=100).cdf),
    "gev": ({"location": 100, "scale": 30, "shape": 0.3}, stats.genextreme(-0.3, 100, 30).cdf),
    "gev/bounded": (
        {"location": 100, "scale": 30, "shape": -0.2},
        stats.genextreme(0.2, 100, 30).cdf,
    ),
    "ev4": (
        {"v": 20, "k": 1.3, "upper_limit": 3000},
        lambda x: np.exp(-(((3000 - x) / (20 * x)) ** 1.3)),
    ),
    "ln4": ({"mu": -2, "sigma": 0.8, "upper_limit": 3000}, stats.johnsonsb(2.5, 1.25, 0, 3000).cdf),
    "tdf": (
        {"b": -5, "alpha": 100, "k": -6, "upper_limit": 1000},
        lambda x: np.exp(-np.exp(-x / 100 - 600 / (1000 - x) + 5)),
    ),
    "glo": ({"location": 100, "scale": 20, "shape": 0.25}, stats.fisk(4, 20, 80).cdf),
    "gpa": ({"location": 50, "scale": 60, "shape": 0.15}, stats.genpareto(0.15, 50, 60).cdf),
    "lognormal": ({"mean_log": 5, "sd_log": 0.7}, stats.lognorm(0.7, scale=np.exp(5)).cdf),
    "ln3": ({"location": 100, "scale": 40, "shape": 0.5}, stats.lognorm(0.5, 20, 80).cdf),
    "gamma": ({"scale": 50, "shape": 2.5}, stats.gamma(2.5, scale=50).cdf),
    "p3": ({"mean": 100, "sd": 30, "skew": 0.9}, stats.pearson3(0.9, 100, 30).cdf),
    "p3/nearly_normal": ({"mean": 200, "sd": 30, "skew": 1e-3}, stats.pearson3(1e-3, 200, 30).cdf),
    "lp3": (
        {"mean_log10": 3, "sd_log10": 0.3, "skew": -0.4},
        lambda x: stats.pearson3(-0.4, 3, 0.3).cdf(np.log10(x)),
    ),
    "wakeby": (
        {"xi": 20, "alpha": 200, "beta": 5, "gamma": 30, "delta": 0.2},
        np.vectorize(
            lambda x: (
                1
                - optimize.brentq(
                    lambda s: 20 + 40 * (1 - s**5) - 150 * (1 - s**-0.2) - x, 1e-12, 1, xtol=1e-15
                )
            )
        ),
    ),
    "sqrt_etmax": (
        {"k": 40, "alpha": 0.3},
        lambda x: np.exp(-40 * (1 + np.sqrt(0.3 * x)) * np.exp(-np.sqrt(0.3 * x))),
    ),
    "double_gumbel": (PAIR, lambda x: ORDINARY(x) * (0.85 + 0.15 * EXTRAORDINARY(x))),
    "mixed_gumbel": (PAIR, lambda x: 0.85 * ORDINARY(x) + 0.15 * EXTRAORDINARY(x)),
    "weibull/dry": (
        {"zero_probability": 0.1, "scale": 100, "shape": 1.4},
        lambda x: 0.1 + 0.9 * stats.weibull_min(1.4, scale=100).cdf(x),
    ),
}


def case(name):
    parameters, cdf = CASES[name]
    family = FAMILIES[name.split("/")[0]]
    model = Model(WithDryYears(family) if "zero_probability" in parameters else family)
    return model, model.point(parameters), cdf
