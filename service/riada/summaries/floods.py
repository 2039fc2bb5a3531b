"""The floods and warnings of many sites or models, side by side."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from riada.analyses.faults import Fault
from riada.analyses.fitting.result import Quantile
from riada.analyses.regional.result import ExcludedSite
from riada.analyses.schema import Notice, figure, listed
from riada.plots import words
from riada.summaries.text import Cell, Estimate, cell, columns, sections, with_limits, wrapped

#: With more return periods, their limits would not fit in a line.
_MOST_WITH_LIMITS = 3

Row = tuple[Sequence[Cell], Sequence[Quantile]]


def side_by_side(
    header: Sequence[str], rows: Sequence[Row], *, left: int = 1, most: int | None = None
) -> str:
    """Each row has its cells under `header`, and then a column a return period."""
    periods = list(dict.fromkeys(q.return_period for _, floods in rows for q in floods))
    limited = any(_has_limits(q) for _, floods in rows for q in floods)
    show = with_limits if limited and len(periods) <= _MOST_WITH_LIMITS else _alone
    conditional = any(q.at for _, floods in rows for q in floods)
    cells = []
    for first, floods in rows:
        for at, own in by_conditions(floods).items():
            shown = {q.return_period: f"{show(q)} {q.governing_population or ''}" for q in own}
            cells.append([*first, *[at] * conditional, *map(shown.get, periods)])
    heading = [*header, *["at"] * conditional, *(f"{figure(years)} yr" for years in periods)]
    table = columns(heading, cells, left=left, most=most)
    if limited and show is _alone:
        table += "\nThe limits are in the CSV, and are shown here for up to three return periods."
    if any(q.governing_population for _, floods in rows for q in floods):
        table += "\nAfter a flood stands the population that passes it most often."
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
        messages[notice.code].setdefault(owner, notice.message)
    paragraphs = []
    for code, of_owners in messages.items():
        first, message = next(iter(of_owners.items()))
        whose = f". For {first}" * (len({*of_owners.values()}) > 1)
        paragraphs.append(f"{kind} ({code}) for {listed([*of_owners], 5)}{whose}: {message}")
    return sections(*map(wrapped, paragraphs))


def left_out(sites: Iterable[ExcludedSite]) -> str:
    return grouped("left out", ((site.id, site) for site in sites))
