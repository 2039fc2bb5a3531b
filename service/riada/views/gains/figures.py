"""What each kind of historical information is worth, by return period."""

from operator import attrgetter
from typing import Any

import numpy as np
from matplotlib.ticker import PercentFormatter

from riada.analyses.gains.compute import compute_gains
from riada.analyses.gains.result import Gain, Gains
from riada.core.errors import AnalysisError, attempt
from riada.frequency.arrays import Array
from riada.views.shared import words
from riada.views.shared.lines import nth_line
from riada.views.shared.paper import Paper, reduced_variate
from riada.views.shared.sheet import GREY, Sheet

_MARKERS = {"censored": "o", "binomial": "s", "largest": "^"}


def draw(sheet: Sheet, gains: Gains) -> None:
    threshold = gains.threshold_return_period
    asked = [row.return_period for row in gains.gains]
    paper = Paper.holding([*asked, threshold], name=sheet.paper)
    rows = _smooth(gains, np.union1d(paper.return_periods, asked))
    periods = [row.return_period for row in rows]
    marked = np.flatnonzero(np.isin(periods, asked)).tolist()
    axes = paper.on(sheet)
    axes.set(ylim=(0, 1), ylabel="Gain: share of the quantile's variance removed")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    sheet.title = "What historical information is worth"
    sheet.subtitle = words.scenario(gains)
    for index, (kind, marker) in enumerate(_MARKERS.items()):
        shares = np.array([getattr(row, kind) for row in rows], dtype=float)
        look: dict[str, Any] = nth_line(index) | {"marker": marker, "ms": 5, "markevery": marked}
        sheet.key(words.HISTORIES[kind], *axes.plot(reduced_variate(periods), shares, **look))
    line = axes.axvline(reduced_variate(threshold).item(), color=GREY, lw=1)
    sheet.key(f"Threshold: the {words.years(threshold)}-year flood", line)


def _smooth(gains: Gains, periods: Array) -> list[Gain]:
    """At more return periods, unless that disagrees with the table, as an older one may."""
    table = sorted(gains.gains, key=lambda row: row.return_period)
    request = gains.reproducing_request().model_copy(update={"return_periods": periods.tolist()})
    if isinstance(again := attempt(compute_gains, request), AnalysisError):
        return table
    shared = [again.gains[i] for i in np.searchsorted(periods, [r.return_period for r in table])]
    numbers = attrgetter("value", *_MARKERS)
    found, stored = (np.array([*map(numbers, rows)], dtype=float) for rows in (shared, table))
    return again.gains if np.allclose(found, stored, atol=1e-4, equal_nan=True) else table


FIGURES = {"curve": draw}
