"""A short record, made longer from a neighbour's by MOVE.3."""

from collections.abc import Iterator, Mapping

import numpy as np
from scipy import special

from riada.analyses.extension.request import ExtensionRequest
from riada.analyses.extension.result import Extension, PairedYear
from riada.core.errors import AnalysisError, attempt
from riada.core.faults import validated
from riada.core.notices import Notice, notice
from riada.core.phrases import spans
from riada.core.schema import LARGEST_NUMBER, refuse_unless
from riada.core.wording import say
from riada.frequency.arrays import Array, quietly
from riada.frequency.extension import Line, Moments, extended_moments, line_through
from riada.records.observations import Exact
from riada.records.pooling import kind_notices, year_notices
from riada.records.record import Record
from riada.records.water_year import years_later

# Both as Bulletin 17C advises.
FEWEST_SHARED_YEARS = 10
LEAST_CORRELATION = 0.8
# A line needs two years, and with two it must give them the whole of the variance.
_FEWEST_ADDED_YEARS = 3
_STEEP = 2.0
_FAR_OUTSIDE = 2.0


@quietly
def extend(request: ExtensionRequest) -> Extension:
    request.refuse_censoring("An extension")
    request.index.refuse_censoring("An extension", "index.")
    record, index = _short_record(request), attempt(request.index.used_record)
    if isinstance(index, AnalysisError):
        raise AnalysisError(index.code, index.message, f"index.{index.field}")
    message = "This record has added years already. Extend the measured record instead."
    refuse_unless(not record.extended(), "record.observations", message)
    short, own_years = _gauged(record, "record"), _gauged(index, "index.record")
    later = years_later(index.water_year, record.water_year)
    long = {year + later: flow for year, flow in own_years.items()}
    shared = sorted(short.keys() & long.keys())
    known = record.covered() + [(year, year) for year in record.left_out_years()]
    lacking = sorted(year for year in long if not any(a <= year <= b for a, b in known))
    _require_years(len(shared), len(lacking))
    y1 = _logarithms(short, shared, "record")
    x1, x2 = (
        _logarithms(own_years, [year - later for year in years], "index.record")
        for years in (shared, lacking)
    )
    moments = extended_moments(y1, x1, x2)
    count, line = _line(moments, y1, x2)
    flows = 10 ** (line.intercept + line.slope * x2[-count:])
    added = dict(zip(lacking[-count:], flows.tolist(), strict=True))
    source = request.index.name or request.index.station_id or "the index gauge"
    longer = _longer(record, added, source)
    both = {"this gauge": record, "the neighbour": index}
    return Extension(
        **request.heading(),
        index_name=source,
        index_units=index.units,
        correlation=moments.correlation,
        shared_years=len(shared),
        available_years=len(lacking),
        years_added=count,
        slope=line.slope,
        intercept=line.intercept,
        pairs=[
            PairedYear(
                year=year,
                index_year=year - later if later else None,
                value=flow,
                index_value=long[year],
                added=year in added,
            )
            for year, flow in sorted(({y: short[y] for y in shared} | added).items())
        ],
        warnings=[
            *longer.provenance(),
            *_of_index(index, request.index.choice_notices(), source),
            *request.choice_notices(),
            *year_notices(both, "extension_years_differ"),
            *kind_notices(both),
            *_bounds_left_out(record, index),
            *_doubts(line, y1, x1, added),
        ],
        record=longer,
    )


def _short_record(request: ExtensionRequest) -> Record:
    """The floods of other years stay in the longer record, as left out, and are not estimated."""
    whole, used = request.resolved_record(), request.used_record()
    years = {None, *used.known_years()}
    others = [own for own in whole.observations if getattr(own, "year", None) not in years]
    return used.model_copy(update={"left_out": [*whole.left_out, *others]})


def _gauged(record: Record, path: str) -> dict[int, float]:
    """The measured flows outside its periods: those within one were noted for being large."""
    record.require_annual("An extension", path)
    table = record.table()
    own = table.select(~table.historical & table.exact & ~table.extended)
    if undated := int(np.isnan(own.year).sum()):
        message = f"{undated:,} floods have no year, so the two gauges cannot be paired."
        raise AnalysisError("undated_observation", message, f"{path}.observations")
    return dict(zip(own.year.astype(int).tolist(), own.upper.tolist(), strict=True))


def _require_years(shared: int, lacking: int) -> None:
    message = (
        f"The two gauges overlap in {shared} measured years, and an extension needs "
        f"{FEWEST_SHARED_YEARS}. Choose another neighbour, or use a hierarchical region."
    )
    refuse_unless(shared >= FEWEST_SHARED_YEARS, "index", message, "short_overlap")
    message = (
        f"The neighbour has {lacking} gauged years that this record lacks, and an extension needs "
        f"{_FEWEST_ADDED_YEARS}. The neighbour must be the longer record."
    )
    refuse_unless(lacking >= _FEWEST_ADDED_YEARS, "index", message, "nothing_to_add")


def _logarithms(flows: Mapping[int, float], years: list[int], path: str) -> Array:
    if dry := [year for year in years if not flows[year]]:
        message = (
            f"MOVE.3 works on logarithms, and a dry year ({spans(dry)}) has none. If a zero marks "
            "a missing year, remove it; a river that dries needs a regional fit instead."
        )
        raise AnalysisError("zero_flows_unsupported", message, f"{path}.observations")
    logarithms = np.log10([flows[year] for year in years])
    message = f"The flows of {spans(years)} are all the same, so they show no relation."
    refuse_unless(np.ptp(logarithms) > 1e-9, f"{path}.observations", message, "constant_record")
    return np.asarray(logarithms)


def _line(moments: Moments, y1: Array, x2: Array) -> tuple[int, Line]:
    message = (
        f"The correlation of the two gauges is {np.floor(100 * moments.correlation) / 100:.2f}, "
        f"and an extension needs {LEAST_CORRELATION:.2f}: a weaker one adds about as much error as "
        "it removes. Check each record's water year, or choose another neighbour."
    )
    refuse_unless(moments.correlation >= LEAST_CORRELATION, "index", message, "weak_correlation")
    count = min(round(moments.years_worth), len(x2))
    message = (
        f"With this correlation the neighbour's {len(x2)} other years are worth "
        f"{max(moments.years_worth, 0):.1f} of this gauge's own. Fit the record as it is."
    )
    refuse_unless(count >= _FEWEST_ADDED_YEARS, "index", message, "nothing_to_add")
    if (line := line_through(moments, y1, x2[-count:])) is None:
        message = (
            f"No {count} added years can give this record the mean and the spread that the "
            "neighbour points to: the shared years are too unlike its others. Check it for a "
            "change, such as a dam, "
        ) + say("and choose its years with {@index.years}.")
        raise AnalysisError("not_computable", message, "index")
    return count, line


def _longer(record: Record, added: Mapping[int, float], source: str) -> Record:
    message = "The added floods overflow. Check both records for wrong values."
    sound = all(1 / LARGEST_NUMBER < flow < LARGEST_NUMBER for flow in added.values())
    refuse_unless(sound, "index", message, "not_computable")
    estimates = [Exact(year=y, value=flow, extended_from=source) for y, flow in added.items()]
    observations = sorted(
        [*record.observations, *estimates], key=lambda own: getattr(own, "year", None) or 0
    )
    return validated(Record, dict(record) | {"observations": observations})


def _of_index(index: Record, chosen: list[Notice], source: str) -> Iterator[Notice]:
    cautions = [caution.notice() for caution in index.cautions_in_force()]
    for own in cautions + index.left_out_notices() + chosen:
        yield own.after(f"At {source}: ")


def _bounds_left_out(*records: Record) -> Iterator[Notice]:
    tables = [record.table().systematic() for record in records]
    if bounded := sum(int((~table.exact).sum()) for table in tables):
        yield notice("censored_years_left_out.extension", years=bounded)


def _doubts(line: Line, y1: Array, x1: Array, added: Mapping[int, float]) -> Iterator[Notice]:
    """The added years carry all the correction of the variance, however alike they were."""
    natural, top = y1.std() / x1.std(), max(added.values())
    reach = special.ndtri(1 - 0.001 / len(added)) * y1.std(ddof=1)
    far = np.log10(top) > max(y1.mean() + reach, y1.max() + np.log10(_FAR_OUTSIDE))
    if far or not 1 / _STEEP < line.slope / natural < _STEEP:
        yield notice(
            "extension_distorts",
            least=min(added.values()),
            most=top,
            slope=line.slope,
            shared_slope=natural,
        )
