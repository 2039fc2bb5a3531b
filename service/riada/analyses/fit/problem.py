"""A request made ready for the statistics: the years, the model, and the quantiles wanted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from riada.analyses.fit.change import change_notices
from riada.analyses.fit.covariates import Along, set_up_trend
from riada.analyses.fit.idle_options import idle_area, idle_replicates, idle_screening
from riada.analyses.fit.low_outliers import screen
from riada.analyses.fit.peak_checks import peak_cautions, require_fit_for_peaks
from riada.analyses.fit.population_checks import (
    populations_of,
    require_enough_of_each,
    unused_labels,
)
from riada.analyses.fit.request import FitOptions
from riada.analyses.fit.result import LowOutliersFound
from riada.core.errors import AnalysisError
from riada.core.notices import Notice
from riada.core.phrases import listed
from riada.core.wording import say
from riada.frequency.arrays import Array, quietly
from riada.frequency.bayes.small_floods import SmallFloods
from riada.frequency.distributions import FAMILIES
from riada.frequency.distributions.bounded import LogitAxis
from riada.frequency.distributions.dry_years import WithDryYears
from riada.frequency.distributions.family import Family, coordinates
from riada.frequency.distributions.gumbel import GUMBEL
from riada.frequency.model import STATIONARY, Model, Targets, Trend, stationary_targets
from riada.frequency.record import YearTable
from riada.frequency.sample import Design, Sample, design_of, sample_of
from riada.records.choice_notices import IDLE_OPTION, choice_notices
from riada.records.record import Record
from riada.records.years import placed_in

FEWEST_FLOODS = 5


@dataclass(frozen=True)
class Problem:
    """`observed` is the chosen years as given; `table` is what is fitted, low floods censored."""

    options: FitOptions
    record: Record
    observed: YearTable
    table: YearTable
    model: Model
    targets: Targets
    notices: list[Notice]
    at: list[dict[str, float]] | None
    low_outliers: LowOutliersFound | None
    small: SmallFloods | None = None
    along: Sequence[Along] = ()

    def of_family(self, options: FitOptions) -> "Problem":
        """For one of the `members` of its options."""
        if peaks := self.record.peaks:
            require_fit_for_peaks(options, self.record, peaks)
        model = _checked_model(options, self.record, self.table, self.model.trend)
        return replace(self, options=options, model=model)

    @property
    def covariate_rows(self) -> Array:
        """Those of the targets, once for all the return periods."""
        return self.targets.covariates[:: len(self.options.return_periods)]

    @cached_property
    def sample(self) -> Sample:
        return sample_of([self.table])

    def on_edge(self, point: Array) -> Array:
        """An abrupt edge that lies under every year's threshold is estimated like anything else."""
        hidden = not self.model.trend.moves and self.table.threshold.min() > point[0]
        return self.model.on_edge & (not hidden)

    @cached_property
    def design(self) -> Design:
        return design_of(self.table)


@quietly
def prepare(options: FitOptions, record: Record, *, in_region: bool = False) -> Problem:
    """An average has the model of its first family."""
    used = options.used(record)
    if used is record:
        return _prepare(options, record, in_region)
    with placed_in(record, used):
        problem = _prepare(options, used, in_region)
    chosen = choice_notices(options, record, used)
    # A region's choice is for all its sites, and no fault of one.
    problem.notices.extend(own for own in chosen if not (in_region and own.code == IDLE_OPTION))
    return problem


def _prepare(options: FitOptions, record: Record, in_region: bool) -> Problem:
    if options.method != "bayes":
        record.require_certain(options.method)
    notices, trend, at, along = record.notices(), STATIONARY, None, list[Along]()
    members = options.members()
    if record.peaks:
        require_fit_for_peaks(members[0], record, record.peaks)
        notices += peak_cautions(record.peaks, options.return_periods)
    if options.covariates:
        setting = set_up_trend(options, options.covariates, record)
        observed, trend, at, targets, more, along = setting
        notices += more
    else:
        observed, targets = record.table(), stationary_targets(options.return_periods)
        notices += change_notices(record, observed, in_region=in_region)
    table, low_outliers, small = screen(options, observed)
    if not in_region:  # Its options are the region's, and no fault of one site.
        notices += idle_screening(options, observed) + idle_replicates(options) + idle_area(options)
    # Small floods count towards a record's being long enough.
    counted = observed.with_dry_years_censored() if small else table
    if in_region or (options.prior and options.prior.is_regional):
        require_enough_for_region(counted)
    elif options.method != "given":
        # The default prior settles the shapes, which leaves a location and a scale to the record.
        settled = options.method == "bayes" and not (options.prior and options.prior.base == "flat")
        free = (FAMILIES[member.distribution].free for member in members)
        size = (2 if settled else max(free)) + len(trend.moves)
        name = "Bayesian" if options.method == "bayes" else options.distribution
        require_enough_floods(counted, size, name)
        if options.by_population:
            require_enough_of_each(table, max(FEWEST_FLOODS, 2 * size), name)
    model = _checked_model(members[0], record, table, trend)
    if options.by_population:
        notices += unused_labels(table)
    return Problem(
        options, record, observed, table, model, targets, notices, at, low_outliers, small, along
    )


def _checked_model(options: FitOptions, record: Record, table: YearTable, trend: Trend) -> Model:
    if (smallest := table.upper[table.upper > 0].min(initial=np.inf)) <= options.lower_limit:
        message = f"The lower limit must lie below the smallest flood, {smallest:g}."
        raise AnalysisError("lower_limit_too_high", message, "lower_limit")
    dry = bool(table.dry_years) or "zero_probability" in (options.parameters or {})
    family = family_of(options.distribution, options.lower_limit, dry)
    return Model(populations_of(family, record) if options.by_population else family, trend)


def family_of(name: str, lower_limit: float = 0.0, dry_years: bool = False) -> Family:
    family = FAMILIES[name]
    if isinstance(family, LogitAxis):
        family = replace(family, lower_limit=lower_limit)
    return WithDryYears(family) if dry_years and family.positive else family


def require_enough_for_region(table: YearTable) -> None:
    """The region supplies the rest of the curve."""
    floods = table.lower[table.exact]
    if table.total_years < 3 or not floods.size or floods.max() < floods.min() * (1 + 1e-9):
        message = (
            f"The record has {table.total_years} years and {len(set(floods))} different exact "
            "flows above zero. A site of a region needs 3 and 2: treat this one as ungauged."
        )
        raise AnalysisError("too_little_data", message, "record.observations")


def require_enough_floods(table: YearTable, parameters: int, name: str) -> None:
    floods = table.lower[table.exact]
    needed = max(FEWEST_FLOODS, 2 * parameters)
    field = "record.peaks" if np.count_nonzero(table.peak) else "record.observations"
    if not floods.size and table.dry_years < table.total_years and not table.peak.any():
        message = say(
            "Every year is censored or dry, so nothing fixes the curve. A {name:title} fit needs "
            "at least {needed} exact flows above zero.",
            name=name,
            needed=needed,
        )
        raise AnalysisError("all_censored", message, field)
    if floods.size < needed:
        other = "choose a family with fewer parameters"
        other = other if needed > FEWEST_FLOODS else "fit it in a hierarchical region"
        other = "lower the threshold" if table.peak.any() else other
        message = say(
            "The record is too short: it has {count} exact flows above zero, and a {name:title} "
            "fit needs at least {needed}. Add years, or {other}.",
            count=floods.size,
            name=name,
            needed=needed,
            other=other,
        )
        raise AnalysisError("too_little_data", message, field)
    distinct = 1 + np.count_nonzero(floods[:-1] < (1 - 1e-9) * floods[1:])
    if distinct < max(3, parameters):
        found = f"is constant: every exact flow is {floods[0]:g}"
        found = found if distinct == 1 else f"has only {distinct} different flows"
        message = f"The record {found}. " + say(
            "A {name:title} fit needs {count} different ones.", name=name, count=max(3, parameters)
        )
        raise AnalysisError("constant_record", message, field)


@quietly
def point_of(model: Model, parameters: Mapping[str, float | None], field: str) -> Array:
    """The model's point at parameters that a user gave in `field`."""
    names = model.parameter_names
    absent = model.family.absent_parameters
    if absent and all(parameters.get(name) == value for name, value in absent.items()):
        # A fit that reduced to Gumbel, handed back.
        first = point_of(model, {**parameters, **model.family.stand_in_parameters}, field)
        return model.family.embed(first[: GUMBEL.size])
    given = {name: value for name, value in parameters.items() if value is not None}
    if wrong := [name for name in (*names, *parameters) if (name in names) != (name in given)]:
        fault = "missing" if wrong[0] in names else "unknown"
        message = f"{wrong[0]} is {fault}. This model's parameters are {listed(list(names), 20)}."
        raise AnalysisError("invalid_parameters", message, f"{field}.{wrong[0]}")
    point = model.point(given)
    flows = model.family.quantile(
        np.array([0.9, 0.5, 1e-3]), coordinates(point[: model.family.size])
    )
    if not (np.isfinite([*point, *flows]).all() and flows[0] <= flows[1] <= flows[2] > flows[0]):
        message = (
            f"These parameters give no rising curve for {model.family.formula}. Scales, rates "
            "and intensities must be positive."
        )
        raise AnalysisError("invalid_parameters", message, field)
    return point
