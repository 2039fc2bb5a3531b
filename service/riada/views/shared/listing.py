"""A record's floods, periods and gaps, as a report lists them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from functools import partial
from itertools import accumulate

from riada.analyses.fit.answer import summary_of
from riada.core.phrases import listed, runs
from riada.records.observations import Exact, LowerBound, Observation, UpperBound
from riada.records.peaks import Peaks
from riada.records.record import LargestPeriod, Period, Record
from riada.views.shared import words

_flow = partial(words.number, digits=6)
_LONGEST_TAG, _LONGEST_CELL = 8, 20
#: A year of peaks with less of its days than this has a gap worth showing.
WHOLE_YEAR = 0.9


def floods_of(record: Record, covariates: Sequence[str]) -> list[tuple[str, str]]:
    """When each was, and its size."""
    floods, tags = [], _tags(record)
    for place, observation in enumerate(record.observations, start=1):
        year, own = (getattr(observation, name, None) for name in ("year", "covariates"))
        values = "; ".join(_flow(own[name]) if name in own else "–" for name in covariates if own)
        size = _size(observation) + f" ({values})" * bool(values)
        size += tags.get(getattr(observation, "population", None), "")
        size += " added" * bool(getattr(observation, "extended_from", None))
        floods.append((f"no. {place}" if year is None else str(year), size))
    return floods


def left_out_of(record: Record) -> list[tuple[str, str]]:
    """As `floods_of`."""
    return [(str(getattr(own, "year", None) or "no year"), _size(own)) for own in record.left_out]


def peaks_of(record: Record, most: int) -> list[tuple[str, str]]:
    """The largest, in the order of time."""
    peaks = list(enumerate(record.peaks.floods if record.peaks else (), start=1))
    largest, tags = sorted(peaks, key=lambda own: -own[1].value)[:most], _tags(record)
    largest.sort(key=lambda own: (own[1].water_year or math.inf, own[1].date or date.min, own[0]))
    return [
        (str(own.date or own.year or f"no. {n}"), _flow(own.value) + tags.get(own.population, ""))
        for n, own in largest
    ]


def peaks_summary(peaks: Peaks, units: str | None) -> str:
    over = " ".join(filter(None, [_flow(peaks.threshold), words.unit_name(units or "")]))
    return (
        f"{len(peaks.floods):,} over a threshold of {over} in {words.number(peaks.years)} years: "
        f"{peaks.rate:.2f} a year"
    )


def numbered_labels(record: Record) -> dict[str, str]:
    """A mark for each population, if any label is too long to write beside its floods."""
    labels = record.populations()
    if max(map(len, labels), default=0) <= _LONGEST_TAG:
        return {}
    return {label: f"[{number}]" for number, label in enumerate(labels, start=1)}


def short_label(label: str, labels: Iterable[str]) -> str:
    """For a table's cell. Labels that are cut may look alike, so those get their number."""
    if len(label) <= _LONGEST_CELL:
        return label
    return f"{label[:_LONGEST_CELL]}… [{list(labels).index(label) + 1}]"


def _tags(record: Record) -> dict[str | None, str]:
    marks = numbered_labels(record)
    return {label: f" {marks.get(label, label)}" for label in record.populations()}


def _size(observation: Observation) -> str:
    match observation:
        case float():
            return _flow(observation)
        case Exact(value=value, error=error):
            return _flow(value) + (f" ± {words.percent(error)}" if error else "")
        case UpperBound():
            return f"below {_flow(observation.upper)}"
        case LowerBound():
            return f"above {_flow(observation.lower)}"
    return f"{_flow(observation.lower)} to {_flow(observation.upper)}"


def is_rounded(record: Record) -> bool:
    flows = [flow for flood in record.floods() for flow in (flood.lower, flood.upper)]
    flows += [peak.value for peak in record.peaks.floods] if record.peaks else []
    return any(_flow(flow) != words.number(flow, 12) for flow in flows)


def periods_of(record: Record) -> list[tuple[str, str, str]]:
    """Their years, how many those are, and what is known. Periods that say the same share a row."""
    alike: defaultdict[tuple[str, int | None], list[Period]] = defaultdict(list)
    for period in sorted(record.periods, key=lambda period: period.start):
        # Floods without a year belong to their own period.
        alone = isinstance(period, LargestPeriod) or period.undated_exceedances
        alike[_known(period), period.start if alone else None].append(period)
    return [
        (
            ", ".join(words.year_run(period.start, period.end) for period in periods),
            f"{sum(period.years for period in periods):,}",
            text,
        )
        for (text, _), periods in alike.items()
    ]


def _known(period: Period) -> str:
    if isinstance(period, LargestPeriod):
        text = f"Its largest floods: {'; '.join(map(_flow, period.values))}."
    else:
        doubt = f" ± {_flow(period.threshold_sd)}" if period.threshold_sd else ""
        undated = period.undated_exceedances
        but = f", but for {words.counted(undated, 'undated flood')}" * bool(undated)
        text = f"Years not listed stayed below {_flow(period.threshold)}{doubt}{but}."
        if period.possible_earlier_years:
            text += f" It may have begun as early as {period.earliest_start}."
    return f"{text} {period.note}" if period.note else text


def length_of(record: Record) -> str:
    return words.record_length(summary_of(record.table()))


def span_of(record: Record | None) -> str:
    """To follow its length. Nothing where no flood has a year."""
    known = _known_runs(record) if record else []
    return f"; {known[0][0]} to {max(end for _, end in known)}" if known else ""


def gaps_of(record: Record) -> str:
    return listed([words.year_run(*run) for run in missing_runs(record)], 30)


def missing_runs(record: Record) -> list[tuple[int, int]]:
    """The first and last year of each gap. None is known where a flood has no year."""
    if any(flood.year is None for flood in record.floods()):
        return []
    known = _known_runs(record)
    ends = accumulate((end for _, end in known), max)
    pairs = zip(ends, known[1:], strict=False)
    return [(end + 1, start - 1) for end, (start, _) in pairs if start > end + 1]


def _known_runs(record: Record) -> list[tuple[int, int]]:
    known = [(flood.year, flood.year) for flood in record.floods() if flood.year is not None]
    known += [(period.start, period.end) for period in record.periods]
    return sorted(known + (covered_runs(record.peaks) if record.peaks else []))


def covered_runs(peaks: Peaks) -> list[tuple[int, int]]:
    """Without coverage, a year with no peak may be a quiet one as well as a gap."""
    years = peaks.known_years()
    return [(min(years), max(years))] if years and not peaks.coverage else list(runs(years))


def partial_years(peaks: Peaks) -> list[int]:
    return sorted(year for year, share in peaks.coverage.items() if share < WHOLE_YEAR)
