"""A family on the positive axis, with a probability p0 of no flow: F = p0 + (1 - p0) G."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from riada.frequency.arrays import Array
from riada.frequency.distributions.family import Coordinates, Family
from riada.frequency.sample import Sample


@dataclass(unsafe_hash=True)
class WithDryYears(Family):
    """The first coordinate is the logit of p0; the rest are those of `wet`."""

    wet: Family

    def __post_init__(self) -> None:
        self.name, self.title, self.held = self.wet.name, self.wet.title, self.wet.held
        self.formula, self.methods = self.wet.formula, self.wet.methods
        self.parameter_names = ("zero_probability", *self.wet.parameter_names)
        self.positive = True
        self.scale_coordinates = tuple(index + 1 for index in self.wet.scale_coordinates)

    def log_pdf(self, x: Array, p: Coordinates) -> Array:
        return np.asarray(special.log_expit(-p[0]) + self.wet.log_pdf(x, p[1:]))

    def log_cdf(self, x: Array, p: Coordinates) -> Array:
        return np.asarray(np.log1p(special.expit(-p[0]) * np.expm1(self.wet.log_cdf(x, p[1:]))))

    def quantile(self, aep: Array, p: Coordinates) -> Array:
        wet_aep = aep / special.expit(-p[0])
        return np.where(wet_aep >= 1, 0.0, self.wet.quantile(np.minimum(wet_aep, 1.0), p[1:]))

    def parameters(self, p: Coordinates) -> list[Array]:
        return [special.expit(p[0]), *self.wet.parameters(p[1:])]

    def locate(self, parameters: list[Array]) -> Coordinates:
        return [special.logit(parameters[0]), *self.wet.locate(parameters[1:])]

    def starts(self, sample: Sample) -> Array:
        return with_dry_share(self, sample, self.wet.starts(sample))

    def more_starts(self, sample: Sample) -> Array | None:
        more = self.wet.more_starts(sample)
        return None if more is None else with_dry_share(self, sample, more)

    def bounds(self, sample: Sample) -> tuple[Array, Array]:
        lower, upper = self.wet.bounds(sample)
        limit = np.full((sample.rows, 1), 25.0)
        # A redrawn sample may have no dry year; its probability of one is then as good as zero.
        highest = np.where(sample.dry_years[:, None] > 0, limit, -limit)
        return np.hstack([-limit, lower]), np.hstack([highest, upper])

    def scales(self, p: Coordinates) -> list[Array | float]:
        return [1.0, *self.wet.scales(p[1:])]

    def regular(self, p: Coordinates) -> Array:
        return self.wet.regular(p[1:])

    def derived(self, p: Coordinates) -> dict[str, float]:
        """Those of the years with flow."""
        return self.wet.derived(p[1:])


def wet_part(family: Family) -> Family:
    return family.wet if isinstance(family, WithDryYears) else family


def with_dry_share(family: Family, sample: Sample, wet_points: Array) -> Array:
    """Points (rows, n, size) of the wet part as the family's, with the sample's dry share."""
    if not isinstance(family, WithDryYears):
        return wet_points
    logit = np.log(np.maximum(sample.dry_years, 1e-6) / sample.exact_count)[:, None, None]
    first = np.broadcast_to(logit, (*wet_points.shape[:-1], 1))
    return np.concatenate([first, wet_points], axis=-1)
