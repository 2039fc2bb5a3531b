"""From information to covariances and standard errors, by the delta method."""

from collections.abc import Callable

import numpy as np

from riada.frequency.arrays import Array, any_of, eigen, quietly
from riada.frequency.derivatives import jacobian, outer, value_and_jacobian
from riada.frequency.model import Model, Targets

_SINGULAR = 1e-11


@quietly
def invert_information(information: Array, estimated: Array) -> Array:
    """The covariance of the `estimated` coordinates, 0 for the others; NaN where there is none."""
    used: Array | bool = True
    if np.count_nonzero(estimated) < estimated.size:
        used = outer(estimated, estimated) > 0
        information = np.where(used, information, np.eye(information.shape[-1]))
    spread = np.sqrt(information.diagonal(axis1=-2, axis2=-1))
    units = outer(spread, spread)
    correlation = information / units
    if any_of(lost := ~np.isfinite(correlation)):
        correlation = np.where(lost.any(axis=(-2, -1), keepdims=True), 0.0, correlation)
    if correlation.shape[:-2] == (1,):
        strength, axes = (own[None] for own in eigen(correlation[0]))
    else:
        strength, axes = np.linalg.eigh(correlation)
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


@quietly
def published_spread(
    model: Model, points: Array, covariance: Array, targets: Targets
) -> tuple[Array, Array, Array]:
    """The quantiles, `quantile_variances` and `parameter_covariance`, for the cost of one."""

    def published(moved: Array) -> Array:
        return np.concatenate([model.parameters(moved), model.quantiles(moved, targets)], axis=-1)

    values, slopes = value_and_jacobian(published, points, model.scales(points))
    slopes = _where_varying(slopes, covariance)
    weighted, size = slopes @ covariance, model.size
    product = weighted[:, :size] @ slopes[:, :size].mT
    return values[:, size:], np.vecdot(weighted, slopes)[:, size:], (product + product.mT) / 2


def _slopes(
    function: Callable[[Array], Array], model: Model, points: Array, covariance: Array
) -> Array:
    return _where_varying(jacobian(function, points, model.scales(points)), covariance)


def _where_varying(slopes: Array, covariance: Array) -> Array:
    """A coordinate without variance may sit on the edge of its range, where slopes fail."""
    fixed = covariance.diagonal(axis1=-2, axis2=-1)[:, None] == 0
    return np.where(fixed, 0.0, slopes) if any_of(fixed) else slopes
