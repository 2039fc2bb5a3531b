"""What each kind of historical information is worth, by return period."""

import numpy as np
from matplotlib.ticker import PercentFormatter

from riada.analyses.gains import GainsRequest, compute_gains
from riada.plots import words
from riada.plots.lines import nth_line
from riada.plots.paper import Paper, reduced_variate
from riada.plots.sheet import GREY, Sheet

_KINDS = (
    ("censored", "Censored: the sizes of the floods above the threshold", "o"),
    ("binomial", "Binomial: only how many there were", "s"),
    ("largest", "Largest: only the period's largest flood", "^"),
)


def draw(sheet: Sheet, request: GainsRequest) -> None:
    threshold = request.threshold_return_period
    paper = Paper.holding([*request.return_periods, threshold])
    periods = np.union1d(paper.return_periods, request.return_periods)
    gains = compute_gains(request.model_copy(update={"return_periods": periods.tolist()}))
    asked = np.flatnonzero(np.isin(periods, request.return_periods)).tolist()
    axes = paper.on(sheet)
    axes.set(ylim=(0, 1), ylabel="Gain: share of the quantile's variance removed")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    sheet.title = "What historical information is worth"
    sheet.subtitle = (
        f"{words.family_name(gains.distribution)}; {gains.systematic_years:,} systematic and "
        f"{words.counted(gains.historical_years, 'historical year')}"
    )
    for index, (kind, label, marker) in enumerate(_KINDS):
        shares = np.array([getattr(row, kind) for row in gains.gains], dtype=float)
        look = nth_line(index)
        look.update(marker=marker, ms=5, markevery=asked)
        sheet.key(label, *axes.plot(reduced_variate(periods), shares, **look))
    line = axes.axvline(reduced_variate(threshold).item(), color=GREY, lw=1)
    sheet.key(f"Threshold: the {words.years(threshold)}-year flood", line)
