"""Each family as a location, a scale and shapes, with the default prior of the shapes.

Priors are flat in that location and in the logarithm of that scale, so they are free of the unit.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from scipy import special

from riada.frequency.arrays import Array, log1mexp
from riada.frequency.distributions.family import Coordinates, Family, coordinates
from riada.frequency.distributions.location_scale import LocationScale
from riada.frequency.estimation.upper_limit import FARTHEST_GAP, NEAREST_GAP


@dataclass(frozen=True)
class Link:
    """A coordinate c as a function of the variable v that has a normal prior."""

    coordinate: Callable[[Array], Array]
    variable: Callable[[Array], Array]
    #: ln dc/dv.
    log_slope: Callable[[Array], Array]


SAME = Link(lambda v: v, lambda c: c, np.zeros_like)
LOGIT_OF_EXP = Link(special.log_expit, lambda c: c - log1mexp(c), lambda v: special.log_expit(-v))
LOGIT = Link(special.expit, special.logit, lambda v: special.log_expit(v) + special.log_expit(-v))
ASINH = Link(np.sinh, np.arcsinh, lambda v: np.log(np.cosh(v)))


@dataclass(frozen=True)
class Shape:
    """By default the variable `name` is normal. Its coordinate stays within `bounds`."""

    name: str
    mean: float
    sd: float
    bounds: tuple[float, float] = (-np.inf, np.inf)
    link: Link = SAME
    #: Where the link is not `SAME`.
    coordinate_name: str | None = None

    @cached_property
    def range(self) -> tuple[float, float]:
        """Of the variable."""
        low, high = self.link.variable(np.array(self.bounds)).tolist()
        return low, high


#: A bounded family's upper limit, unless it is given.
HEADROOM = Shape(
    "ln(upper_limit / largest flood - 1)", 1.0, 1.5, (np.log(NEAREST_GAP), np.log(FARTHEST_GAP))
)
#: The default prior's chance that a two-component family has no second component.
NO_SECOND_COMPONENT = 0.25


@dataclass(frozen=True)
class Form:
    """Its coordinates are the location on `axis`, ln scale, the shapes, and any upper limit.

    The support ends where 1 + `bend` × the first shape × (t - location) / scale is 0. The axis is
    that `power` of the flow; 0 stands for its logarithm, of which a factor of e is `log_unit`.

    `body` takes a point of the axis over the scale, and the coordinates. It gives roughly the
    standard variate at which F is 1/e, and its slope in the Gumbel variate, where those are not 0
    and 1.
    """

    shapes: tuple[Shape, ...]
    axis: Callable[[Array, Coordinates], Array]
    to_family: Callable[[Coordinates], Coordinates] = list
    bend: float = 0.0
    power: float = 1.0
    log_unit: float = 1.0
    body: Callable[[Array, Coordinates], tuple[Array, Array]] | None = None

    def traits(self, variables: Array) -> tuple[Array, Array]:
        """What rivers of any size can share: the steadiness, then the shapes' variables.

        The steadiness falls as floods vary more. It is asinh(location / scale), or on a logarithmic
        axis -ln scale. Also ln of the Jacobian from `variables` to the traits and ln of the size.
        """
        location, log_scale = variables[:, 0], variables[:, 1]
        if self.power:
            steadiness = np.arcsinh(location * np.exp(-log_scale))
            log_slope = -np.log(self.power * np.hypot(location, np.exp(log_scale)))
        else:
            steadiness = np.log(self.log_unit) - log_scale
            log_slope = np.full(len(variables), -np.log(self.log_unit))
        return np.column_stack([steadiness, variables[:, 2:]]), log_slope

    def points(self, traits: Array, log_size: Array) -> Array:
        """The family's points. Their floods are in proportion to the size."""
        steadiness, *variables = coordinates(traits)
        log_size = log_size[:, None]
        if self.power:
            location = np.exp(self.power * log_size) * np.tanh(steadiness)
            log_scale = self.power * log_size - np.log(np.cosh(steadiness))
        else:
            location, log_scale = self.log_unit * log_size, np.log(self.log_unit) - steadiness
        shapes = [
            shape.link.coordinate(np.clip(variable, *shape.range))
            for shape, variable in zip(self.shapes, variables, strict=True)
        ]
        return np.hstack(self.to_family([location, log_scale, *shapes]))


_APART = "(location2 - location1) / scale1"
_BEND_SHARE = "k / (k - (upper_limit / alpha)^2)"
_PAIR = (
    Shape("logit(1 - p)", -1.5, 1.2),
    Shape(f"asinh({_APART})", 1.7, 1.0, link=ASINH, coordinate_name=_APART),
    Shape("ln(scale2 / scale1)", 0.8, 1.0),
)
# Their bounds are the family's own.
_SHAPES = {
    "gev": (Shape("shape", 0.1, 0.25),),
    "glo": (Shape("shape", 0.2, 0.2),),
    "gpa": (Shape("shape", -0.1, 0.35),),
    "ln3": (Shape("shape", 0.4, 0.4),),
    "p3": (Shape("skew", 1.0, 0.8),),
    "lp3": (Shape("skew", 0.0, 0.55),),
    "tcev": (
        Shape("ln(lambda)", -1.8, 1.3),
        Shape("logit(theta)", -0.8, 1.2, link=LOGIT_OF_EXP, coordinate_name="ln(theta)"),
    ),
    "double_gumbel": _PAIR,
    "mixed_gumbel": _PAIR,
}
_BENDS = {"gev": 1.0, "glo": 1.0, "gpa": 1.0, "ln3": 1.0, "p3": 0.5, "lp3": 0.5}


def _tdf_axis(x: Array, p: Coordinates) -> Array:
    """The Gumbel variate is linear in this."""
    share, limit = p[2:]
    return np.asarray(x * (1 + share * x / (limit - x)))


def _tdf(p: Coordinates) -> Coordinates:
    location, log_scale, share, limit = p
    rate = np.exp(-log_scale)
    return [-location * rate, (1 - share) * limit * rate, share * limit * rate, limit]


def _tcev_body(_: Array, p: Coordinates) -> tuple[Array, Array]:
    """The larger of the components' own variates, smoothly, at two ordinary floods."""
    log_lambda, theta = p[2][:, 0], np.exp(p[3][:, 0])
    y = np.array([[-1.0], [1.5]])
    first = y + (1 - theta) * np.log1p(np.exp(y + log_lambda))
    low, high = np.logaddexp(first, (y + log_lambda) / theta)
    slope = (high - low) / 2.5
    return low + slope, slope


_OWN_FORMS = {
    # ln mean, and ln of the coefficient of variation.
    "gamma": Form((), lambda x, p: np.log(x), lambda p: [p[0], -2 * p[1]], power=0.0),
    # √x is nearly Gumbel, with scale 1 / √alpha and location ln k / √alpha.
    "sqrt_etmax": Form(
        (),
        lambda x, p: np.sqrt(x),
        lambda p: [p[0] * np.exp(-p[1]), -2 * p[1]],
        power=0.5,
        body=lambda s, p: (np.log1p(s), np.ones(1)),
    ),
    "tdf": Form(
        (Shape(f"logit({_BEND_SHARE})", 0.0, 1.5, (0.0, 1.0), LOGIT, _BEND_SHARE),),
        _tdf_axis,
        _tdf,
    ),
}


@lru_cache(64)
def form_of(family: Family) -> Form:
    """Of a family without its dry years."""
    if not isinstance(family, LocationScale):
        return _OWN_FORMS[family.name]
    shapes = tuple(
        replace(shape, bounds=bounds)
        for shape, bounds in zip(_SHAPES.get(family.name, ()), family.shape_bounds, strict=True)
    )
    form = Form(shapes, family.to_axis, bend=_BENDS.get(family.name, 0.0))
    if family.name == "tcev":
        return replace(form, body=_tcev_body)
    if family.positive and not family.held:
        return replace(form, power=0.0, log_unit=family.to_axis(np.array(np.e), []).item())
    return form
