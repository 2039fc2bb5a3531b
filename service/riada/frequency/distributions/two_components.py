"""What families of ordinary and extraordinary floods share: their starts and their Gumbel limit."""

import numpy as np

from riada.frequency.arrays import Array
from riada.frequency.distributions.family import Coordinates
from riada.frequency.distributions.gumbel import GUMBEL
from riada.frequency.distributions.location_scale import LocationScale
from riada.frequency.sample import Sample

# A component that explains fewer floods than this has collapsed onto them.
FEWEST_FLOODS = 3

# Sizes of the upper part of a split: a number of floods plus a share of the sample.
_SPLITS = np.array(
    [(1, 0), (2, 0), (3, 0.02), (3, 0.1), (2, 0.25), (0, 0.5), (0, 0.7), (-3, 0.9), (-4, 1)]
).T
_FIRST_COMPONENT_VARIATES = np.array([-1.0, 0.5, 2, 3.5, 5, 6.5, 8, 10, 12, 15, 19, 25])


def split_sample(sample: Sample) -> tuple[Array, ...]:
    """The sorted sample cut in two at several places, each array (rows, splits).

    The location and scale of a Gumbel by moments below the cut, the cut, the share of the floods
    above it, and their mean excess.
    """
    ordered = sample.sorted_values()
    count = sample.exact_count[:, None]
    origin = ordered[:, :1]
    heights = np.nan_to_num(ordered - origin)
    upper = np.rint(_SPLITS[0] + _SPLITS[1] * count)
    lower = np.clip(count - upper, np.minimum(FEWEST_FLOODS, count - 1), count - 1)
    last = np.maximum(lower.astype(int) - 1, 0)
    total, squares, cut = (
        np.take_along_axis(values, last, axis=1)
        for values in (heights.cumsum(axis=1), (heights**2).cumsum(axis=1), heights)
    )
    mean = total / lower
    least = 1e-3 * heights.mean(axis=1, keepdims=True, where=~np.isnan(ordered))
    scale = np.maximum(np.sqrt(np.maximum(squares / lower - mean**2, 0) * 6) / np.pi, least)
    excess = (heights.sum(axis=1, keepdims=True) - total) / (count - lower) - cut
    location = origin + mean - np.euler_gamma * scale
    return location, scale, origin + cut, 1 - lower / count, excess


class TwoComponents(LocationScale):
    """The location and scale are those of the ordinary floods' Gumbel."""

    nested = GUMBEL
    #: Shapes at which the extraordinary floods have vanished.
    vanished: tuple[float, ...]

    def embed(self, nested_points: Array) -> Array:
        shapes = np.broadcast_to(self.vanished, (*nested_points.shape[:-1], len(self.vanished)))
        return np.concatenate([nested_points, shapes], axis=-1)

    def bends(self, p: Coordinates) -> Array:
        return np.asarray(p[0] + np.exp(p[1]) * _FIRST_COMPONENT_VARIATES)
