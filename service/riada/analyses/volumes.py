"""One station's floods of several durations, side by side."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from riada.analyses.fields import EngineVersion, GivenName, RowReturnPeriod, Units, Warnings
from riada.analyses.fitting.fit import fit, quantiles_alone
from riada.analyses.fitting.prior import PriorOptions
from riada.analyses.fitting.request import FitOptions, FitRequest, IntervalOptions
from riada.analyses.fitting.result import Fit, Quantile
from riada.analyses.record import Record
from riada.analyses.schema import (
    ENGINE_VERSION,
    Notice,
    Schema,
    absent,
    figure,
    listed,
    refuse_unless,
)
from riada.analyses.spans import spans
from riada.analyses.station import RecordSource
from riada.frequency.arrays import Array
from riada.frequency.errors import AnalysisError
from riada.frequency.progress import in_steps, progress_within

_DAY = 86_400
# Of the time. The search for crossings fits each duration again.
_SHARE_OF_FITS = 0.7
# What a day of each unit of flow amounts to.
_VOLUMES = {
    ("m3/s", "m3s", "m3s-1", "cumec", "cumecs", "cms"): ("hm3", _DAY / 1e6),
    ("l/s", "ls-1"): ("hm3", _DAY / 1e9),
    ("cfs", "ft3/s", "ft3s-1"): ("acre-ft", _DAY / 43_560),
    ("kcfs",): ("acre-ft", 1000 * _DAY / 43_560),
    ("ml/d", "ml/day"): ("ML", 1.0),
    ("mm/d", "mm/day"): ("mm", 1.0),
}
CHECKED_RETURN_PERIODS = 24
# Curves closer than this share are equal, but for rounding and the draws of a posterior.
_EQUAL = 0.002
# A window of days may reach into the year before, and so outdo the year's own shorter flood.
_MOST_YEARS_OUT_OF_ORDER = 0.2


class Duration(RecordSource):
    """The largest means of so many days, as the import option `duration_days` gives them."""

    days: Annotated[float, Field(strict=True, gt=0, le=366)] = Field(
        description="The length of the window that the record's flows are means of."
    )


class VolumesRequest(FitOptions):
    """A fit request with `durations` in place of `record`."""

    name: GivenName = None
    durations: list[Duration] = Field(
        min_length=2,
        max_length=12,
        description="One station's record for each duration, as mean flows in one unit.",
    )

    @model_validator(mode="after")
    def _comparable(self) -> Self:
        days = [own.days for own in self.durations]
        for index, own in enumerate(days):
            message = f"The duration of {own:g} days is given twice."
            refuse_unless(own not in days[:index], f"durations.{index}.days", message)
        refuse_unless(not self.covariates, "covariates", "Volumes take no covariates.")
        message = "The world's envelope is of peaks, not of mean flows. Leave the area out."
        refuse_unless(not self.area_km2, "area_km2", message)
        message = "Method given is one curve, so it cannot serve several durations."
        refuse_unless(self.method != "given", "method", message)
        message = "Each duration has its own threshold. Take its peaks at that."
        refuse_unless(self.peaks_threshold is None, "peaks_threshold", message)
        prior, limit = self.prior or PriorOptions(), self.upper_limit
        for field, is_a_flow in (
            ("prior.quantiles", prior.quantiles),
            ("prior.parameters", any(not n.endswith(("shape", "skew")) for n in prior.parameters)),
            ("upper_limit", limit and limit.is_physical),
            ("low_outliers", self.low_outliers and self.low_outliers.value),
        ):
            message = (
                "This is about the size of the floods, which differs with their duration. Leave it "
                "out, or fit each duration alone."
            )
            refuse_unless(not is_a_flow, field, message)
        return self

    def options(self) -> FitOptions:
        return FitOptions.model_construct(**{n: getattr(self, n) for n in FitOptions.model_fields})


class Volume(Schema):
    """The water that passes in the days of one flood, in `volume_units`."""

    return_period: RowReturnPeriod
    value: float = Field(description="The flood's mean flow, times its days.")
    lower: float | None = Field(description="From the flow's lower limit. Null where that is.")
    upper: float | None = Field(description="From the flow's upper limit. Null where that is.")
    crlb_lower: float | None = Field(
        None, exclude_if=absent, description="From the flow's lower Cramér-Rao limit, if any."
    )
    crlb_upper: float | None = Field(
        None, exclude_if=absent, description="From the flow's upper Cramér-Rao limit, if any."
    )


class DurationCurve(Schema):
    """The floods of one duration."""

    days: float = Field(description="The length of the window.")
    volumes: list[Volume] = Field(description="A row for each return period, in the order asked.")
    fit: Fit = Field(description="Of the mean flows over those days.")


class Crossing(Schema):
    """Where two curves are in an order that no river can give."""

    shorter_days: float = Field(description="The shorter of the two durations.")
    longer_days: float = Field(description="The longer.")
    quantity: Literal["mean_flow", "volume"] = Field(
        description="`mean_flow` if the longer flood flows higher, `volume` if it holds less water."
    )
    first_return_period: float = Field(description="About where that begins, in years.")
    last_return_period: float = Field(description="About where it ends, or the last one checked.")


class Volumes(Schema):
    """A curve for each duration, fitted with the same options."""

    name: GivenName = None
    units: Units
    volume_units: str = Field(
        description="`hm3` (millions of m³) for flows in m3/s, and `acre-ft` for cfs. For a unit "
        "that is not known, it times days."
    )
    curves: list[DurationCurve] = Field(description="The shortest first.")
    crossings: list[Crossing] = Field(
        description="Looked for from 2 years, or the shortest return period, to the longest. "
        "Usually none."
    )
    warnings: Warnings
    engine_version: EngineVersion = ENGINE_VERSION


def fit_volumes(request: VolumesRequest) -> Volumes:
    options = request.options()
    placed = sorted(enumerate(request.durations), key=lambda item: item[1].days)
    records = {own.days: own.resolved_record() for _, own in placed}
    units = _one_unit(request.durations)
    volume_units, per_day = _volume_unit(units)
    with progress_within(0, _SHARE_OF_FITS):
        fits = in_steps(lambda item: _fit(options, item[1], item[0]), placed)
    curves = []
    for (_, own), fitted in zip(placed, fits, strict=True):
        volumes = [_volume(row, own.days * per_day) for row in fitted.quantiles]
        curves.append(DurationCurve(days=own.days, volumes=volumes, fit=fitted))
    with progress_within(_SHARE_OF_FITS, 1):
        crossings = list(_crossings(options, records))
    return Volumes(
        name=request.name or next(filter(None, (own.name for _, own in placed)), None),
        units=units,
        volume_units=volume_units,
        curves=curves,
        crossings=crossings,
        warnings=[
            *map(_crossing_notice, crossings),
            *_mismatches({days: options.used(record) for days, record in records.items()}),
            *_of_fits(curves),
        ],
    )


def _one_unit(durations: Sequence[Duration]) -> str | None:
    named = [
        (n, units) for n, own in enumerate(durations) if (units := own.resolved_record().units)
    ]
    for index, units in named:
        message = f"This record is in {units}, and another in {named[0][1]}. Give all in one unit."
        same = _volume_unit(units) == _volume_unit(named[0][1])
        refuse_unless(same, f"durations.{index}.record.units", message, "mixed_units")
    return named[0][1] if named else None


def _volume_unit(units: str | None) -> tuple[str, float]:
    plain = re.sub(r"[\s^·*.]", "", (units or "").lower().replace("³", "3"))
    known = (volume for names, volume in _VOLUMES.items() if plain in names)
    return next(known, (f"{units or 'flow'} × days", 1.0))


def _fit(options: FitOptions, duration: Duration, index: int) -> Fit:
    data = {name: getattr(duration, name) for name in RecordSource.model_fields}
    try:
        return fit(FitRequest.model_construct(**dict(options), **data))
    except AnalysisError as error:
        own = error.field.startswith(("record", "station_id"))
        field = f"durations.{index}.{error.field}" if own else error.field
        message = f"For the {duration.days:g}-day flows: {error.message}"
        raise AnalysisError(error.code, message, field) from None


def _volume(row: Quantile, factor: float) -> Volume:
    flows = {name: getattr(row, name) for name in Volume.model_fields if name != "return_period"}
    volumes = {name: None if flow is None else flow * factor for name, flow in flows.items()}
    return Volume(return_period=row.return_period, **volumes)


def checking_options(options: FitOptions) -> FitOptions:
    """Curves may cross between the rows of a table."""
    asked = options.return_periods
    between = np.geomspace(min(2.0, *asked), max(asked), CHECKED_RETURN_PERIODS)[1:-1]
    periods = sorted({min(2.0, *asked), *asked, *(float(f"{own:.3g}") for own in between)} - {1.0})
    changes = {"return_periods": periods, "interval": IntervalOptions(method="none"), "flows": []}
    return options.model_copy(update=changes)


def _crossings(options: FitOptions, records: dict[float, Record]) -> Iterator[Crossing]:
    checking = checking_options(options)
    periods, flows = np.array(checking.return_periods), dict[float, Array]()
    for days, rows in zip(records, quantiles_alone(checking, list(records.values())), strict=True):
        if isinstance(rows, AnalysisError):
            raise rows
        flows[days] = np.array([row.value for row in rows])
    for (short, high), (long, low) in pairwise(flows.items()):
        for quantity, wrong in (
            ("mean_flow", low > high * (1 + _EQUAL)),
            ("volume", low * long * (1 + _EQUAL) < high * short),
        ):
            if wrong.any():
                yield Crossing(
                    shorter_days=short,
                    longer_days=long,
                    quantity=quantity,
                    first_return_period=periods[wrong][0],
                    last_return_period=periods[wrong][-1],
                )


def _crossing_notice(crossing: Crossing) -> Notice:
    first, last = figure(crossing.first_return_period), figure(crossing.last_return_period)
    where = f"At {first} years" if first == last else f"From about {first} to {last} years"
    what = "has a higher mean flow" if crossing.quantity == "mean_flow" else "holds less water"
    message = (
        f"{where} the {crossing.longer_days:g}-day flood {what} than the "
        f"{crossing.shorter_days:g}-day flood, which no river does. Each curve was fitted alone, "
        "and their tails disagree. Use the larger volume there, or a family with fewer parameters."
    )
    return Notice(code="curves_cross", message=message)


def _mismatches(records: dict[float, Record]) -> Iterator[Notice]:
    maxima = {
        days: {
            f.year: f.upper for f in record.floods() if f.year is not None and f.lower == f.upper
        }
        for days, record in records.items()
    }
    for (short, high), (long, low) in combinations(maxima.items(), 2):
        shared = high.keys() & low.keys()
        wrong = [y for y in shared if not high[y] * short / long <= low[y] * 1.01 <= high[y] * 1.02]
        if len(wrong) > _MOST_YEARS_OUT_OF_ORDER * len(shared):
            message = (
                f"In {spans(wrong)} the {long:g}-day and the {short:g}-day flows cannot both be "
                "means of one river. Check each record's days, and that none holds totals."
            )
            yield Notice(code="durations_disagree", message=message)
            break
    for days, record in records.items():
        for caution in record.cautions:
            if caution.code == "n_day_means" and f" {days:g}-day " not in caution.message:
                message = (
                    f"The {days:g}-day record says otherwise of itself, so its volumes are wrong "
                    f"unless that is: {caution.message}"
                )
                yield Notice(code="durations_disagree", message=message)
    covered = [
        maxima[days].keys() | ((record.peaks and record.peaks.exposure()) or {}).keys()
        for days, record in records.items()
    ]
    if lacking := set.union(*covered) - set.intersection(*covered):
        message = f"Not every duration has {spans(lacking)}, so the curves rest on different years."
        yield Notice(code="different_years", message=message)


def _of_fits(curves: Sequence[DurationCurve]) -> Iterator[Notice]:
    """Each warning once, with the durations that have it. That they are means is no news."""
    days: dict[Notice, list[str]] = {}
    for curve in curves:
        for notice in curve.fit.warnings:
            if notice.code != "n_day_means":
                days.setdefault(notice, []).append(f"{curve.days:g}")
    for notice, own in days.items():
        which = "" if len(own) == len(curves) else f"{listed([f'{d}-day' for d in own])} flows: "
        yield Notice(code=notice.code, message=which + notice.message)
