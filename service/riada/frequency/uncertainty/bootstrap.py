"""The parametric bootstrap: redraw the record, and estimate again."""

from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from riada.frequency.arrays import Array, blocks, quietly
from riada.frequency.model import Model
from riada.frequency.progress import report_progress
from riada.frequency.sample import Design, Sample
from riada.frequency.uncertainty.redraw import redraw

#: Points (rows, size) for a sample, NaN where it fails.
Estimator: TypeAlias = Callable[[Sample], Array]

_FLOODS_AT_ONCE = 60_000
_FEWEST_EXACT_FLOODS = 3


def redrawn_samples(
    model: Model, point: Array, design: Design, replicates: int, rng: np.random.Generator
) -> Iterator[Sample]:
    """The replicates that have enough exact floods to be fitted, a part at a time."""
    width = redraw(model, point, design, 1, np.random.default_rng(0)).width
    for part in blocks(replicates, _FLOODS_AT_ONCE // width):
        sample = redraw(model, point, design, part.stop - part.start, rng)
        usable = np.flatnonzero(sample.exact_count >= _FEWEST_EXACT_FLOODS)
        if usable.size:
            yield sample.take(usable)
        report_progress(part.stop / replicates)


@quietly
def bootstrap_points(
    model: Model,
    point: Array,
    design: Design,
    estimator: Estimator,
    replicates: int,
    rng: np.random.Generator,
) -> Array:
    """The estimates (at most `replicates`, size) that did not fail."""
    samples = redrawn_samples(model, point, design, replicates, rng)
    points = np.vstack([np.empty((0, model.size)), *map(estimator, samples)])
    return np.asarray(points[np.isfinite(points).all(axis=1)])


def percentiles(values: Array, level: float) -> tuple[Array, Array, Array]:
    """The standard error, and the lower and upper limit, of replicates on the first axis."""
    lower, upper = np.quantile(values, [(1 - level) / 2, (1 + level) / 2], axis=0, method="weibull")
    return values.std(axis=0, ddof=1), lower, upper
