"""How far the floods of simulated records fell from the truth, by return period."""

import numpy as np
from matplotlib.ticker import PercentFormatter

from riada.analyses.simulation.result import Simulation
from riada.views.shared import words
from riada.views.shared.curves import spread_over
from riada.views.shared.sheet import BLUE, GREEN, VERMILION, Sheet

_MOST_PERIODS = 10
_LOOKS = {
    "systematic": ("#8c8c8c", ""),
    "censored": (BLUE, "//"),
    "binomial": (VERMILION, ".."),
    "largest": (GREEN, "xx"),
}


def draw(sheet: Sheet, simulation: Simulation) -> None:
    rows = {(row.record, row.return_period): row for row in simulation.performance}
    asked = sorted({years for _, years in rows})
    periods = [asked[index] for index in spread_over(len(asked), _MOST_PERIODS)]
    kinds = [kind for kind in _LOOKS if (kind, periods[0]) in rows]
    [axes] = sheet.panels(height=3.0)
    sheet.title = "The error of design floods, by simulation"
    sheet.subtitle = (
        f"{words.scenario(simulation.request)}; {words.counted(simulation.replicates, 'replicate')}"
    )
    places, width = np.arange(len(periods)), 0.8 / len(kinds)
    for index, kind in enumerate(kinds):
        own = [rows[kind, years] for years in periods]
        error, truth = np.array([(row.rmse, row.true_value or None) for row in own], dtype=float).T
        colour, hatch = _LOOKS[kind]
        x = places - 0.4 + (index + 0.5) * width
        bars = axes.bar(x, error / truth, width, color=colour, hatch=hatch, edgecolor="white")
        sheet.key(words.HISTORIES[kind], bars[0])
    axes.set_xticks(places, [words.years(years) for years in periods])
    axes.set(xlim=(-0.7, len(periods) - 0.3), xlabel="Return period (years)")
    axes.set_ylabel("Root mean square error, over the flood")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(False, axis="x")


FIGURES = {"curve": draw}
