"""One station's floods of several durations, side by side."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

import numpy as np

from riada.analyses.fit.compute import fit_source, quantiles_alone
from riada.analyses.fit.interval_options import IntervalOptions
from riada.analyses.fit.request import FitOptions
from riada.analyses.fit.result import Fit, Quantile
from riada.analyses.volumes.request import Duration, VolumesRequest
from riada.analyses.volumes.result import Crossing, DurationCurve, Volume, Volumes
from riada.core.errors import AnalysisError
from riada.core.notices import Notice, notice
from riada.core.phrases import figure, listed
from riada.core.schema import refuse_unless
from riada.core.units import factor, same_unit
from riada.core.wording import Text
from riada.frequency.arrays import Array
from riada.frequency.progress import in_steps, progress_within
from riada.records.pooling import to_unit, year_notices, year_shifts
from riada.records.record import Record

_DAY = 86_400
# Of the time. The search for crossings fits each duration again.
_SHARE_OF_FITS = 0.7
# What a day of each unit of flow amounts to.
_VOLUMES = {
    "m3/s": ("hm3", _DAY / 1e6),
    "l/s": ("hm3", _DAY / 1e9),
    "cfs": ("acre-ft", _DAY / 43_560),
    "kcfs": ("acre-ft", 1000 * _DAY / 43_560),
    "ML/d": ("ML", 1.0),
}
_DEPTHS = ("mm/d", "mm/day")
CHECKED_RETURN_PERIODS = 24
# Curves closer than this share are equal, but for rounding and the draws of a posterior.
_EQUAL = 0.002
# A window of days may reach into the year before, and so outdo the year's own shorter flood.
_MOST_YEARS_OUT_OF_ORDER = 0.2


def fit_volumes(request: VolumesRequest) -> Volumes:
    options = request.options()
    units = _one_unit(request.durations)
    given = {f"the {own.days:g}-day record": own.resolved_record() for own in request.durations}
    others = [name for name, own in given.items() if to_unit(own.units, units) != 1]
    durations = (
        own.in_units(units) if to_unit(own.resolved_record().units, units) != 1 else own
        for own in request.durations
    )
    placed = sorted(enumerate(durations), key=lambda item: item[1].days)
    volume_units, per_day = _volume_unit(units)
    with progress_within(0, _SHARE_OF_FITS):
        fits = in_steps(lambda item: _fit(options, item[1], item[0]), placed)
    curves = []
    for (_, own), fitted in zip(placed, fits, strict=True):
        volumes = [_volume(row, own.days * per_day) for row in fitted.quantiles]
        curves.append(DurationCurve(days=own.days, volumes=volumes, fit=fitted))
    with progress_within(_SHARE_OF_FITS, 1):
        crossings = list(_crossings(options, [own for _, own in placed]))
    used = {own.days: options.with_choice(own).used(own.resolved_record()) for _, own in placed}
    return Volumes(
        name=request.name or next(filter(None, (own.name for _, own in placed)), None),
        units=units,
        volume_units=volume_units,
        curves=curves,
        crossings=crossings,
        warnings=[
            *map(_crossing_notice, crossings),
            *([notice("units_converted.sites", sites=others, units=units)] if others else []),
            *year_notices(given),
            *_mismatches(used),
            *_of_fits(curves),
        ],
    )


def _one_unit(durations: Sequence[Duration]) -> str | None:
    named = [
        (n, units) for n, own in enumerate(durations) if (units := own.resolved_record().units)
    ]
    for index, units in named:
        message = f"This record is in {units}, and another in {named[0][1]}. Give known units."
        same = factor(units, named[0][1]) or _volume_unit(units) == _volume_unit(named[0][1])
        refuse_unless(same, f"durations.{index}.record.units", message, "mixed_units")
    return named[0][1] if named else None


def _volume_unit(units: str | None) -> tuple[str, float]:
    if (units or "").lower().replace(" ", "") in _DEPTHS:
        return "mm", 1.0
    known = (volume for name, volume in _VOLUMES.items() if same_unit(name, units or ""))
    return next(known, (f"{units or 'flow'} × days", 1.0))


def _fit(options: FitOptions, duration: Duration, index: int) -> Fit:
    try:
        return fit_source(options.with_choice(duration), duration)
    except AnalysisError as error:
        own = error.field.startswith(("record", "station_id"))
        field = f"durations.{index}.{error.field}" if own else error.field
        message = f"For the {duration.days:g}-day flows: " + error.message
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


def _crossings(options: FitOptions, durations: list[Duration]) -> Iterator[Crossing]:
    checking = checking_options(options)
    periods, flows = np.array(checking.return_periods), dict[float, Array]()
    for own in durations:
        [rows] = quantiles_alone(checking.with_choice(own), [own.resolved_record()])
        if isinstance(rows, AnalysisError):
            raise rows
        flows[own.days] = np.array([row.value for row in rows])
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
    return notice("curves_cross", where=Text(where), what=Text(what), **crossing.model_dump())


def _mismatches(records: dict[float, Record]) -> Iterator[Notice]:
    shifts = zip(records.items(), year_shifts(records.values()), strict=True)
    records = {days: record.shifted(later) for (days, record), later in shifts}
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
            yield notice(
                "durations_disagree", years=sorted(wrong), longer_days=long, shorter_days=short
            )
            break
    for days, record in records.items():
        for caution in record.cautions:
            if caution.code == "n_day_means" and f" {days:g}-day " not in caution.message:
                yield notice("durations_disagree.days", days=days, caution=caution.text)
    covered = [
        maxima[days].keys() | ((record.peaks and record.peaks.exposure()) or {}).keys()
        for days, record in records.items()
    ]
    if lacking := set.union(*covered) - set.intersection(*covered):
        yield notice("different_years", years=sorted(lacking))


def _of_fits(curves: Sequence[DurationCurve]) -> Iterator[Notice]:
    """Each warning once, with the durations that have it. That they are means is no news."""
    days: dict[str, tuple[Notice, list[str]]] = {}
    for curve in curves:
        for found in curve.fit.warnings:
            if found.code not in ("n_day_means", "longer_means"):
                days.setdefault(found.message, (found, []))[1].append(f"{curve.days:g}-day")
    for found, own in days.values():
        yield found.after("" if len(own) == len(curves) else f"{listed(own)} flows: ")
