"""A smooth curve and band from a result.

A Bayesian one has them stored. For others they are computed, checked against the stored table, and
dropped if they disagree: the result may come from an older engine.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from riada.analyses.base import DIRECT_WORK
from riada.analyses.fit.compute import quantiles_alone
from riada.analyses.fit.intervals.used import as_used
from riada.analyses.fit.reading import curve_of
from riada.analyses.fit.request import FitOptions
from riada.analyses.fit.result import Fit, Quantile, conditions_of
from riada.analyses.fit.whole_curve import WholeCurve
from riada.analyses.fit.work import fit_work
from riada.core.errors import AnalysisError, attempt
from riada.frequency.arrays import Array, quietly
from riada.records.record import Record

BAND_WORK = DIRECT_WORK / 5
_BAND_POINTS, _SEARCHED_POINTS = 81, 33
_AGREEMENT = 5e-3

Conditions = dict[str, float]


class Rows(NamedTuple):
    """Quantiles as columns, NaN where null."""

    return_period: Array
    value: Array
    lower: Array
    upper: Array
    median: Array

    @classmethod
    def of(cls, quantiles: Sequence[Quantile]) -> "Rows":
        cells = [(q.return_period, q.value, q.lower, q.upper, q.median) for q in quantiles]
        return cls(*np.array(cells, dtype=float).reshape(-1, 5).T)

    @classmethod
    def bare(cls, return_periods: Array, values: Array) -> "Rows":
        nothing = np.full(len(values), np.nan)
        return cls(return_periods, values, nothing, nothing, nothing)

    @classmethod
    def read(cls, curve: WholeCurve, return_periods: Array) -> "Rows":
        return cls(return_periods, *(curve.read(name, return_periods) for name in cls._fields[1:]))

    def take(self, keep: Array | slice) -> "Rows":
        return Rows(*(column[keep] for column in self))

    def in_order(self) -> "Rows":
        return self.take(np.unique(self.return_period, return_index=True)[1])

    @property
    def tops(self) -> Array:
        """The upper limits; where only that is missing, enough room to show it."""
        unbounded = np.isnan(self.upper) & np.isfinite(self.lower)
        return np.where(unbounded, 1.4 * self.value, self.upper)

    @property
    def has_limits(self) -> bool:
        return bool(np.isfinite([self.lower, self.upper]).any())


class Curve(NamedTuple):
    """`table` is what the result holds. Without a `band`, its limits are all that is known."""

    table: Rows
    line: Rows
    band: Rows | None = None

    @classmethod
    def stored(
        cls, quantiles: Sequence[Quantile], whole: Sequence[WholeCurve], grid: Array, band: bool
    ) -> "Curve":
        """Results of the first releases have only their table."""
        table = Rows.of(quantiles).in_order()
        if not whole:
            return cls(table, table)
        # A stored curve has six digits, so the table's own rows come first.
        line = Rows(*np.c_[np.array(table), np.array(Rows.read(whole[0], grid))]).in_order()
        line = line.take(np.isfinite(line.value))
        return cls(table, line, line if band and line.has_limits else None)

    @property
    def limits(self) -> Rows:
        return self.band or self.table

    @property
    def is_smooth(self) -> bool:
        """If not, its line only joins the rows of the table."""
        return len(self.line.value) > len(self.table.value)


@dataclass(frozen=True)
class Fitted:
    """A fit, one of its rivals or families, or a model of a comparison."""

    options: FitOptions
    #: None where the fit cannot be made again.
    record: Record | None
    parameters: Mapping[str, float | None]
    quantiles: Sequence[Quantile]
    curves: Sequence[WholeCurve] = ()
    #: Of an average, with their weights.
    families: Sequence[tuple[float, "Fitted"]] = ()

    @classmethod
    def of(cls, fit: Fit) -> "Fitted":
        asked = as_used(fit.request, fit.interval)
        options = {member.distribution: member for member in asked.members()}
        record = None if fit.region else fit.record
        families = [
            (f.weight, cls(options[f.distribution], record, f.parameters, f.quantiles, f.curves))
            for f in fit.families or []
        ]
        return cls(asked, record, fit.parameters, fit.quantiles, fit.curves, families)

    @property
    def conditions(self) -> list[Conditions]:
        """The covariates of the table's rows, each set once."""
        return [at for at in conditions_of(self.quantiles) if at]

    def curve(self, grid: Array, at: Conditions | None = None, *, band: bool = False) -> Curve:
        stored = replace(self, quantiles=[q for q in self.quantiles if q.at == at])
        if self.options.method == "bayes":
            whole = [own for own in self.curves if own.at == at]
            return Curve.stored(stored.quantiles, whole, grid, band)
        table, where = Rows.of(stored.quantiles).in_order(), [at] if at else None
        periods = np.union1d(grid, table.return_period)
        line, refit = stored.evaluate(periods, where), None
        if (band and table.has_limits) or line is None:
            coarse = band_grid(grid, self.options.interval_method)
            refit = stored.refit(np.union1d(coarse, table.return_period), where)
        return Curve(table, line or refit or table, refit if band and table.has_limits else None)

    @quietly
    def evaluate(self, return_periods: Array, at: list[Conditions] | None) -> Rows | None:
        """From the parameters alone, where they fix the curve. Rows go by `at`, then by period."""
        found = attempt(curve_of, self.asking(return_periods, at), self.parameters, self.record)
        if isinstance(found, AnalysisError):  # As where a parameter was too large to write down.
            return None
        model, point, targets = found
        values = np.maximum(model.quantiles(point, targets), 0)
        rows = Rows.bare(np.tile(return_periods, len(at or [None])), values)
        return rows if self._agrees(rows, at, ("value",)) else None

    def refit(self, return_periods: Array, at: list[Conditions] | None) -> Rows | None:
        """The same fit with its own interval method and seed, if that is cheap."""
        options = self.asking(return_periods, at)
        if self.record is None or fit_work(options, self.record) > BAND_WORK:
            return None
        found = quantiles_alone(options, [self.record])[0]
        if isinstance(found, AnalysisError):
            return None
        rows = Rows.of(found)
        return rows if self._agrees(rows, at, ("value", "lower", "upper")) else None

    def asking(self, return_periods: Array, at: list[Conditions] | None) -> FitOptions:
        asked = {"return_periods": return_periods.tolist(), "at": at, "flows": []}
        return self.options.model_copy(update=asked)

    def _agrees(self, rows: Rows, at: list[Conditions] | None, columns: Sequence[str]) -> bool:
        places: Sequence[Conditions | None] = at or [None]
        each = len(rows.value) // len(places)
        index = {(str(places[i // each]), t): i for i, t in enumerate(rows.return_period.tolist())}
        shared = [q for q in self.quantiles if (str(q.at), q.return_period) in index]
        found = rows.take(np.array([index[str(q.at), q.return_period] for q in shared], dtype=int))
        return agree(found, Rows.of(shared), columns)


def band_grid(grid: Array, interval_method: str) -> Array:
    """A profile limit is a search of its own, so it gets fewer points."""
    points = _SEARCHED_POINTS if interval_method == "profile" else _BAND_POINTS
    return np.asarray(grid[spread_over(len(grid), points)])


def spread_over(count: int, most: int) -> list[int]:
    """Indices from the first to the last, evenly apart."""
    return sorted(set(np.linspace(0, count - 1, min(most, count)).round().astype(int).tolist()))


def agree(found: Rows, stored: Rows, columns: Sequence[str]) -> bool:
    near = 1e-6 * np.abs(stored.value).max(initial=0)
    return all(
        np.allclose(getattr(found, name), getattr(stored, name), _AGREEMENT, near, equal_nan=True)
        for name in columns
    )
