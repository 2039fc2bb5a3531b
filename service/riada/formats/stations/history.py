"""The threshold periods that historical floods and "highest since" years imply."""

from bisect import bisect
from collections import defaultdict
from itertools import pairwise
from statistics import median

import numpy as np

from riada.core.phrases import runs, spans
from riada.formats.draft import Draft, Peak
from riada.formats.report import refusal

#: A flood this long before the next was probably not gauged.
_LONG_GAP = 10
_LONGEST_IMPLIED = 10_000

#: The first year, the last, the flow that those without a row stayed below, and why.
Claim = tuple[int, int, float, str]


def add_periods(draft: Draft) -> None:
    """Periods cover only years without a gauged peak, so those peaks stay systematic."""
    if draft.periods_stated:
        return
    for peak in draft.peaks:
        if peak.historical and not _has_period(peak, draft):
            message = "A historical flood needs its year, and a period that covers that year."
            raise refusal("missing_period", message, peak.line)
    if draft.periods:
        return
    dated = {peak.year: peak for peak in draft.peaks if peak.year is not None}
    if not any(peak.historical or peak.highest_since for peak in dated.values()):
        if not draft.marks_history:
            _warn_of_lone_floods(draft, dated)
        return
    gauged = {year: peak for year, peak in dated.items() if not peak.historical}
    historical = _remarkable(draft, dated, gauged)
    claims = _highest_since(dated) + _ungauged_stretches(historical, sorted(gauged))
    if claims:
        _add_claims(draft, claims, gauged)


def _has_period(peak: Peak, draft: Draft) -> bool:
    """Where a table states its periods, none is implied."""
    if peak.year is None:
        return False
    return not draft.periods or any(p["start"] <= peak.year <= p["end"] for _, p in draft.periods)


def _remarkable(draft: Draft, dated: dict[int, Peak], gauged: dict[int, Peak]) -> dict[int, Peak]:
    """An ordinary flood cannot be what all the years around it stayed below."""
    ordinary = median(peak.flows[0] for peak in gauged.values()) if gauged else 0.0
    kept = {}
    for year, peak in dated.items():
        if peak.historical and peak.kind != "upper_bound" and peak.flows[0] > ordinary:
            kept[year] = peak
        elif peak.historical:
            reason = "a historical flood not known to pass the gauged median sets no threshold"
            draft.report.lose_flood(peak.line, year, reason)
            draft.unknown_years.add(year)
    draft.peaks = [peak for peak in draft.peaks if not peak.historical or peak.year in kept]
    return kept


def _highest_since(dated: dict[int, Peak]) -> list[Claim]:
    """The year named is left out, since it may have had a larger flood."""
    claims: list[Claim] = []
    larger: list[tuple[int, float]] = []
    for year, peak in sorted(dated.items()):
        flow, since = peak.flows[0], peak.highest_since
        while larger and larger[-1][1] <= flow:
            larger.pop()
        if since and peak.kind == "exact" and flow > 0:
            start = max(since, larger[-1][0] if larger else since) + 1
            reason = f"the peak of {year} was the highest since {since}, as the file says"
            claims += [(start, year - 1, flow, reason)] if start < year else []
        if peak.kind != "upper_bound":
            larger.append((year, flow))
    return claims


def _ungauged_stretches(historical: dict[int, Peak], gauged: list[int]) -> list[Claim]:
    stretches = defaultdict(list)
    for year in historical:
        stretches[bisect(gauged, year)].append(year)
    return [
        (
            gauged[after - 1] + 1 if after else min(years),
            gauged[after] - 1 if after < len(gauged) else max(years),
            min(historical[year].flows[0] for year in years),
            f"any flood as large as the least of the historical ones ({spans(years)}) would "
            "have been noted too",
        )
        for after, years in stretches.items()
    ]


def _add_claims(draft: Draft, claims: list[Claim], gauged: dict[int, Peak]) -> None:
    """Each year takes the lowest threshold claimed for it."""
    first, last = min(claim[0] for claim in claims), max(claim[1] for claim in claims)
    if last - first > _LONGEST_IMPLIED:
        message = f"The floods span {first} to {last}, too long to assume. State their periods."
        raise refusal("missing_period", message)
    claims.sort(key=lambda claim: -claim[2])
    claim_of = np.full(last - first + 1, -1)
    for index, (start, end, _, _) in enumerate(claims):
        claim_of[start - first : end - first + 1] = index
    claim_of[[y - first for y in (*gauged, *draft.unknown_years) if first <= y <= last]] = -1
    by_threshold: defaultdict[float, list[int]] = defaultdict(list)
    for index in np.unique(claim_of[claim_of >= 0]):
        by_threshold[claims[index][2]].append(index)
    for threshold, indices in by_threshold.items():
        reason = ", and that ".join(claims[index][3] for index in indices[:3])
        years = [first + int(offset) for offset in np.flatnonzero(np.isin(claim_of, indices))]
        period = {"type": "threshold", "threshold": threshold, "note": f"Assumes that {reason}."}
        draft.periods += [(0, period | {"start": start, "end": end}) for start, end in runs(years)]
        above = sum(peak.flows[0] > threshold for peak in gauged.values())
        draft.report.caution(
            "period_assumed", years, flow=threshold, reason=reason, above=above, gauged=len(gauged)
        )
    draft.periods.sort(key=lambda period: period[1]["start"])


def _warn_of_lone_floods(draft: Draft, dated: dict[int, Peak]) -> None:
    years = sorted(dated)
    lone: list[int] = []
    for count, (year, following) in enumerate(pairwise(years[: len(years) // 3 + 1]), start=1):
        if following - year > _LONG_GAP:
            ordinary = median(dated[later].flows[0] for later in years[count:])
            if min(dated[early].flows[0] for early in years[:count]) <= ordinary:
                break
            lone = years[:count]
    if lone:
        lines = (dated[year].line for year in lone)
        draft.report.caution("possible_historical_flood", lone, lines)
