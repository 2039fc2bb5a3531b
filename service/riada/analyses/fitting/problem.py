"""A request made ready for the statistics: the years, the model, and the quantiles wanted."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riada.analyses.fitting.request import FitOptions
from riada.analyses.record import Record
from riada.analyses.schema import Notice, listed
from riada.frequency.arrays import Array
from riada.frequency.distributions import FAMILIES
from riada.frequency.distributions.dry_years import WithDryYears
from riada.frequency.distributions.gumbel import GUMBEL
from riada.frequency.distributions.tcev import TCEV
from riada.frequency.errors import AnalysisError
from riada.frequency.model import Model, Targets, stationary_targets
from riada.frequency.record import YearTable
from riada.frequency.sample import Design, Sample, design_of, sample_of

FEWEST_FLOODS = 5


@dataclass(frozen=True)
class Problem:
    """`observed` is the record as given; `table` is what is fitted, with dry years censored."""

    options: FitOptions
    record: Record
    observed: YearTable
    table: YearTable
    model: Model
    targets: Targets
    notices: list[Notice]

    @cached_property
    def sample(self) -> Sample:
        return sample_of([self.table])

    @cached_property
    def design(self) -> Design:
        return design_of(self.table)


def prepare(options: FitOptions, record: Record) -> Problem:
    observed = record.table()
    table = observed.with_dry_years_censored()
    family = FAMILIES[options.distribution]
    if options.method != "given":
        require_enough_floods(table, family.size, family.name)
    if family.positive and (table.dry_years or "zero_probability" in (options.parameters or {})):
        family = WithDryYears(family)
    targets = stationary_targets(options.return_periods)
    return Problem(options, record, observed, table, Model(family), targets, record.notices())


def require_enough_floods(table: YearTable, parameters: int, name: str) -> None:
    floods = table.lower[table.exact]
    needed = max(FEWEST_FLOODS, 2 * parameters)
    field = "record.observations"
    if not floods.size and table.dry_years < table.total_years:
        message = (
            f"Every year is censored or dry, so nothing fixes the curve. A {name} fit needs at "
            f"least {needed} exact flows above zero."
        )
        raise AnalysisError("all_censored", message, field)
    if floods.size < needed:
        message = (
            f"The record is too short: it has {floods.size} exact flows above zero, and a {name} "
            f"fit needs at least {needed}. Add years, or choose a family with fewer parameters."
        )
        raise AnalysisError("too_little_data", message, field)
    distinct = 1 + np.count_nonzero(np.diff(floods) > 1e-9 * floods[1:])
    if distinct < max(3, parameters):
        found = f"is constant: every exact flow is {floods[0]:g}"
        found = found if distinct == 1 else f"has only {distinct} different flows"
        message = f"The record {found}. A {name} fit needs {max(3, parameters)} different ones."
        raise AnalysisError("constant_record", message, field)


def point_of(model: Model, parameters: Mapping[str, float | None], field: str) -> Array:
    """The model's point at parameters that a user gave in `field`."""
    names = model.parameter_names
    if model.family is TCEV and parameters.get("lambda2") == 0:
        # A fit that reduced to Gumbel, handed back.
        first = point_of(model, {**parameters, "lambda2": 1.0, "theta2": 1e-300}, field)
        return TCEV.embed(first[: GUMBEL.size])
    given = {name: value for name, value in parameters.items() if value is not None}
    if wrong := [name for name in (*names, *parameters) if (name in names) != (name in given)]:
        fault = "missing" if wrong[0] in names else "unknown"
        message = f"{wrong[0]} is {fault}. This model's parameters are {listed(list(names), 20)}."
        raise AnalysisError("invalid_parameters", message, f"{field}.{wrong[0]}")
    point = model.point(given)
    if not np.isfinite(point).all():
        message = (
            f"These parameters are out of range for {model.family.formula}. Scales, rates and "
            "intensities must be positive."
        )
        raise AnalysisError("invalid_parameters", message, field)
    return point
