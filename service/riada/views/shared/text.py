"""Tables and warnings for a terminal. Lines and sections keep the voices of their parts."""

import textwrap
from collections.abc import Iterable, Sequence

from riada.analyses.fit.result import IntervalUsed, Quantile, RecordSummary
from riada.analyses.thresholds.result import Ranged
from riada.core.notices import Notice
from riada.core.phrases import figure, listed
from riada.core.wording import VOICES, Text, say, spoken
from riada.records.peaks import Peaks
from riada.records.record import Record

Cell = str | float | None
CRLB_HEADING = "Their Cramér-Rao limits"


def joined(gap: str, parts: Sequence[str]) -> str:
    return Text(*(gap.join(spoken(part, voice) for part in parts if part) for voice in VOICES))


def sections(*parts: str) -> str:
    return joined("\n\n", parts)


def lines(*parts: str | None) -> str:
    return joined("\n", [wrapped(part) for part in parts if part])


def wrapped(text: str) -> str:
    wrapper = textwrap.TextWrapper(88, subsequent_indent="  ", break_on_hyphens=False)
    return Text(*(wrapper.fill(spoken(text, voice)) for voice in VOICES))


def warnings(notices: Iterable[Notice]) -> str:
    return sections(*(wrapped(f"warning ({own.code}): " + own.text) for own in notices))


def cell(value: Cell) -> str:
    if isinstance(value, str):
        return " ".join(value.split())
    return "-" if value is None else figure(value)


def decimals(value: float | None, places: int = 2) -> str:
    return "-" if value is None else f"{value:.{places}f}"


def share(value: float | None) -> str:
    return "-" if value is None else f"{value:.0%}"


def columns(
    header: Sequence[str], rows: Sequence[Sequence[Cell]], *, left: int = 0, most: int | None = None
) -> str:
    """The first `left` columns are flush left. Rows past `most` are only counted."""
    if not rows:
        return ""
    table = [header, *([cell(value) for value in row] for row in rows[:most])]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    pads = [str.ljust] * left + [str.rjust] * (len(header) - left)
    shown = [
        "  ".join(pad(text, width) for pad, text, width in zip(pads, row, widths, strict=True))
        for row in table
    ]
    return "\n".join([*map(str.rstrip, shown), *the_rest(rows, most)])


def the_rest(items: Sequence[object], most: int | None) -> list[str]:
    """A line that counts those past `most`, if there are any."""
    return [f"and {more:,} more"] if (more := len(items) - len(items[:most])) else []


def flow_heading(units: str | None, name: str = "flow") -> str:
    return f"{name} ({units})" if units else name


def record_length(record: RecordSummary) -> str:
    added = f", {record.extended_years:,} added from a neighbour" * bool(record.extended_years)
    return f"{record.years:,} years, {record.systematic_years:,} of them systematic{added}"


def peaks_used(peaks: Peaks) -> str:
    return (
        f"{len(peaks.floods):,} peaks over {peaks.threshold:,.7g} in {peaks.years:,.1f} years, "
        f"{peaks.rate:.2g} a year"
    )


def fitted_as_one(record: Record) -> str | None:
    labels = [*record.populations()]
    if not labels[1:]:
        return None
    return listed(labels) + say(" are fitted as one; {@by_population:True} fits them apart")


def with_limits(estimate: Quantile | Ranged) -> str:
    if estimate.lower is None and estimate.upper is None:
        return cell(estimate.value)
    return f"{cell(estimate.value)} ({cell(estimate.lower)} to {cell(estimate.upper)})"


def crlb_range(flood: Quantile) -> str:
    if flood.crlb_lower is None:
        return "-"
    return f"{cell(flood.crlb_lower)} to {cell(flood.crlb_upper)}"


def limits(interval: IntervalUsed) -> str:
    if interval.method == "none":
        return "no limits"
    how = "credible limits" if interval.method == "credible" else f"limits by {interval.method}"
    return f"{interval.level * 100:g}% {how}"
