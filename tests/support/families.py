"""For each family: parameters, and its CDF from SciPy or written out from the paper."""

import numpy as np
from scipy import stats

from riada.frequency.distributions import FAMILIES
from riada.frequency.distributions.dry_years import WithDryYears
from riada.frequency.model import Model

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
