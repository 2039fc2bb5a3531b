"""From information to covariances and standard errors, by the delta method."""

from collections.abc import Callable

import numpy as np

from riada.frequency.arrays import Array, quietly
from riada.frequency.derivatives import jacobian, outer
from riada.frequency.model import Model, Targets

_SINGULAR = 1e-11


@quietly
def invert_information(information: Array, estimated: Array) -> Array:
    """The covariance of the `estimated` coordinates, 0 for the others; NaN where there is none."""
    used = outer(estimated, estimated) > 0
    information = np.where(used, information, np.eye(information.shape[-1]))
    spread = np.sqrt(information.diagonal(axis1=-2, axis2=-1))
    units = outer(spread, spread)
    correlation = information / units
    known = np.isfinite(correlation).all(axis=(-2, -1), keepdims=True)
    strength, axes = np.linalg.eigh(np.where(known, correlation, 0.0))
    covariance = (axes / strength[..., None, :]) @ axes.mT / units
    return np.where(strength[..., :1, None] > _SINGULAR, covariance * used, np.nan)


@quietly
def quantile_variances(model: Model, points: Array, covariance: Array, targets: Targets) -> Array:
    """g' C g (rows, targets), with g the gradient of each quantile."""
    slopes = _slopes(lambda moved: model.quantiles(moved, targets), model, points, covariance)
    return np.asarray(np.vecdot(slopes @ covariance, slopes))


@quietly
def parameter_covariance(model: Model, points: Array, covariance: Array) -> Array:
    """The covariance of the published parameters."""
    slopes = _slopes(model.parameters, model, points, covariance)
    product = slopes @ covariance @ slopes.mT
    return np.asarray((product + product.mT) / 2)


def _slopes(
    function: Callable[[Array], Array], model: Model, points: Array, covariance: Array
) -> Array:
    """A coordinate without variance may sit on the edge of its range, where slopes fail."""
    fixed = covariance.diagonal(axis1=-2, axis2=-1)[:, None] == 0
    return np.where(fixed, 0.0, jacobian(function, points, model.scales(points)))
