"""The floods and warnings of many sites or models, side by side."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from riada.analyses.fit.intervals.spread import has_crlb_apart
from riada.analyses.fit.result import Quantile
from riada.analyses.regional_fit.result import ExcludedSite
from riada.core.faults import Fault
from riada.core.notices import Notice
from riada.core.phrases import figure, listed
from riada.views.shared import words
from riada.views.shared.text import (
    CRLB_HEADING,
    Cell,
    Estimate,
    cell,
    columns,
    crlb_range,
    sections,
    with_limits,
    wrapped,
)

#: With more return periods, their limits would not fit in a line.
_MOST_WITH_LIMITS = 3

Row = tuple[Sequence[Cell], Sequence[Quantile]]


def side_by_side(
    header: Sequence[str], rows: Sequence[Row], *, left: int = 1, most: int | None = None
) -> str:
    """Each row has its cells under `header`, and then a column a return period."""
    periods = list(dict.fromkeys(q.return_period for _, floods in rows for q in floods))
    limited = any(_has_limits(q) for _, floods in rows for q in floods)
    with_room = limited and len(periods) <= _MOST_WITH_LIMITS
    conditional = any(q.at for _, floods in rows for q in floods)

    def table_of(show: Callable[[Quantile], str], width: int) -> str:
        cells = []
        for first, floods in rows:
            for at, own in by_conditions(floods).items():
                shown = {q.return_period: show(q) for q in own}
                cells.append([*first[:width], *[at] * conditional, *map(shown.get, periods)])
        heading = [*header[:width], *["at"] * conditional, *(f"{figure(t)} yr" for t in periods)]
        return columns(heading, cells, left=min(left, width), most=most)

    flow = with_limits if with_room else _alone
    table = table_of(lambda q: f"{flow(q)} {q.governing_population or ''}", len(header))
    if limited and not with_room:
        table += "\nThe limits are in the CSV, and are shown here for up to three return periods."
    if any(q.governing_population for _, floods in rows for q in floods):
        table += "\nAfter a flood stands the population that passes it most often."
    if with_room and has_crlb_apart(q for _, floods in rows for q in floods):
        table += f"\n\n{CRLB_HEADING}\n{table_of(crlb_range, 1)}"
    return table


def by_conditions(floods: Iterable[Quantile]) -> dict[str, list[Quantile]]:
    """By their covariates, in words."""
    found = defaultdict(list)
    for flood in floods:
        found[words.conditions(flood.at or {})].append(flood)
    return found


def _has_limits(flood: Quantile) -> bool:
    return flood.lower is not None or flood.upper is not None


def _alone(estimate: Estimate) -> str:
    return cell(estimate.value)


def grouped(kind: str, found: Iterable[tuple[str, Notice | Fault | ExcludedSite]]) -> str:
    """A paragraph a code: whom it concerns, and the first one's message."""
    messages: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for owner, notice in found:
        messages[notice.code].setdefault(owner, notice.text)
    paragraphs = []
    for code, of_owners in messages.items():
        first, message = next(iter(of_owners.items()))
        whose = f". For {first}" * (len({*of_owners.values()}) > 1)
        paragraphs.append(f"{kind} ({code}) for {listed([*of_owners], 5)}{whose}: " + message)
    return sections(*map(wrapped, paragraphs))


def left_out(sites: Iterable[ExcludedSite]) -> str:
    return grouped("left out", ((site.id, site) for site in sites))
