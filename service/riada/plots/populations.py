"""The curves of a fit by population: the combined one, and that of each cause alone."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from riada.analyses.fitting.bayes.mixture import mixture_for, quantiles_of
from riada.analyses.fitting.population_answer import for_each_population, population_fits
from riada.analyses.fitting.request import FitOptions
from riada.analyses.fitting.result import Fit, PopulationFit, Quantile
from riada.analyses.record import Record
from riada.frequency.arrays import Array
from riada.frequency.errors import AnalysisError, attempt
from riada.plots.curves import Curve, Fitted, Rows, agree, band_grid, is_cheap


class PopulationCurves(NamedTuple):
    """Only the combined curve has a band."""

    combined: Curve
    by_label: dict[str, Curve]


class _Floods(NamedTuple):
    combined: list[Quantile]
    populations: dict[str, PopulationFit]


def population_curves(fit: Fit, return_periods: Array) -> PopulationCurves:
    if fit.is_bayesian:
        return _predictive_curves(fit, return_periods)
    # With no record, since a population's floods alone would give another fit.
    alone = Fitted(fit.request.model_copy(update={"by_population": False}), None, {}, [])
    by_label = {
        label: replace(alone, parameters=own.parameters, quantiles=own.quantiles).curve(
            return_periods, band=False
        )
        for label, own in (fit.populations or {}).items()
    }
    return PopulationCurves(Fitted.of(fit).curve(return_periods, band=True), by_label)


def _predictive_curves(fit: Fit, return_periods: Array) -> PopulationCurves:
    """All from one drawing of the posterior, which is the slow part."""
    asked = [row.return_period for row in fit.quantiles]
    stored = _Floods(fit.quantiles, fit.populations or {})
    found = _drawn_again(fit, np.union1d(band_grid(return_periods, "credible"), asked)) or stored
    combined = _checked(stored.combined, found.combined)
    if combined.is_smooth and combined.table.has_limits:
        combined = combined._replace(band=combined.line)
    by_label = {
        label: _checked(own.quantiles, found.populations.get(label, own).quantiles)
        for label, own in stored.populations.items()
    }
    return PopulationCurves(combined, by_label)


def _drawn_again(fit: Fit, return_periods: Array) -> _Floods | None:
    options = Fitted.of(fit).asking(return_periods, None)
    if fit.record is None or not is_cheap(options, fit.record):
        return None
    found = attempt(_from_posterior, options, fit.record)
    return None if isinstance(found, AnalysisError) else found


def _from_posterior(options: FitOptions, record: Record) -> _Floods:
    mixture = mixture_for(options, record)
    rows = quantiles_of(for_each_population(mixture.problem), mixture.belief)
    return _Floods(mixture.quantiles(), population_fits(mixture.problem, {}, rows))


def _checked(stored: Sequence[Quantile], found: Sequence[Quantile]) -> Curve:
    table, line = Rows.of(stored).in_order(), Rows.of(found).in_order()
    shared = line.take(np.isin(line.return_period, table.return_period))
    return Curve(table, line if agree(shared, table, ("value", "lower", "upper")) else table)
