"""The L-moment ratio diagram: which families have the shape of the gauged floods."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from riada.analyses.diagnostics.result import Diagnostics, LMoments
from riada.analyses.fit.ratios import Ratios, are_enough, gauged_flows, gauged_ratios
from riada.analyses.fit.result import Fit
from riada.analyses.regional_fit.result import Homogeneity
from riada.core.errors import AnalysisError
from riada.frequency.arrays import Array, quietly
from riada.frequency.regional.homogeneity import l_kurtosis
from riada.views.shared import words
from riada.views.shared.lines import nth_line
from riada.views.shared.marks import draw_note, symbol
from riada.views.shared.sheet import INK, PLOT_WIDTH, VERMILION, Sheet, fitting, width_of

#: (ln(9/8) / ln 2, 16 - 10 ln 3 / ln 2).
GUMBEL = (float(np.log2(9 / 8)), float(16 - 10 * np.log2(3)))
_SKEWNESSES = np.linspace(-0.9, 0.9, 73)
TITLE = "L-moment ratio diagram"
_CURVES = {
    "gev": "Generalized extreme value (GEV)",
    "glo": "Generalized logistic (GLO)",
    "gpa": "Generalized Pareto (GPA)",
    "ln3": "Lognormal (LN3)",
    "p3": "Pearson III (P3)",
}
_HEIGHT = 3.6
_MOST_NAMES, _MOST_OPEN_MARKS = 12, 150
_MEAN = "Mean, weighted by record length"
_NO_RATIOS = (
    "L-moment ratios need five gauged floods that differ, with at most 5% of the gauged years "
    "known only by bounds or by peaks over a threshold. No record here has them."
)


class Point(NamedTuple):
    name: str
    ratios: Ratios | None
    discordant: bool = False


def ratios_of(moments: LMoments, years: int) -> Ratios | None:
    if moments.t3 is None or moments.t4 is None:
        return None
    return Ratios(moments.t3, moments.t4, years)


@cache
@quietly
def family_curve(name: str) -> tuple[Array, Array]:
    return _SKEWNESSES, np.array([l_kurtosis(name, t3) for t3 in _SKEWNESSES.tolist()])


def draw_station(sheet: Sheet, result: Fit | Diagnostics) -> None:
    ratios = None
    if isinstance(result, Fit):
        ratios = gauged_ratios(gauged_flows(result.plotting_positions), result.record_summary)
    elif are_enough(result.sample_size, result.record_summary):
        ratios = ratios_of(result.lmoments, result.sample_size)
    if ratios is None:
        raise AnalysisError("too_little_data", _NO_RATIOS, "kind")
    sheet.entitle(TITLE, result)
    sheet.subtitle = (
        f"{words.counted(ratios.years, 'gauged flood')}. The ratios of one record scatter widely"
    )
    tell_of_added_years(sheet, result.record_summary.extended_years, counted=False)
    _mark(sheet, _diagram(sheet, [ratios]), "This record", ratios)


def tell_of_added_years(sheet: Sheet, years: int, *, counted: bool) -> None:
    if years:
        added = f"{words.counted(years, 'added year')}, estimated from a neighbour"
        sheet.remark = f"The ratios {'count' if counted else 'leave out'} {added}."


def regional_ratios(tests: Homogeneity | None) -> Ratios | None:
    return ratios_of(tests.regional_lmoments, 0) if tests else None


def draw_points(
    sheet: Sheet, points: Sequence[Point], thing: str, mean: Ratios | None = None
) -> None:
    shown = [(point, point.ratios) for point in points if point.ratios]
    every = [ratios for _, ratios in shown]
    if not every and mean is None:
        raise AnalysisError("too_little_data", _NO_RATIOS, "kind")
    if len(every) > 1 and thing == "site":
        skewness, kurtosis, years = np.array(every).T
        mean = Ratios(skewness @ years / years.sum(), kurtosis @ years / years.sum(), years.sum())
    sheet.subtitle = f"The gauged floods of {words.counted(len(every) or len(points), thing)}"
    if every and (missing := len(points) - len(every)):
        sheet.subtitle += f"; {missing:,} more cannot be placed"
    axes = _diagram(sheet, every + ([mean] if mean else []))
    usual = symbol("o", 4.5, INK, "white")
    if len(every) > _MOST_OPEN_MARKS:
        usual = symbol("o", 2.5, "none", "#8c8c8c")
    for label, discordant, look in (
        (thing.title(), False, usual),
        ("Site that does not seem to belong", True, symbol("^", 6, INK, VERMILION)),
    ):
        if chosen := [own for point, own in shown if point.discordant == discordant]:
            x, y, _ = np.array(chosen).T
            sheet.key(label, *axes.plot(x, y, **look, zorder=2.5 if len(x) > _MOST_NAMES else 5))
    named = shown if len(shown) <= _MOST_NAMES else [pair for pair in shown if pair[0].discordant]
    if mean:
        _mark(sheet, axes, _MEAN, mean)
    if len(named) <= _MOST_NAMES:
        marks = [own[:2] for _, own in named] + [GUMBEL] + ([mean[:2]] if mean else [])
        _draw_names(axes, [fitting(point.name, 1.5) for point, _ in named], marks)


def _draw_names(axes: Axes, names: list[str], marks: list[tuple[float, float]]) -> None:
    """Of the first marks, each at the corner where it hides the least. Lengths are in points."""
    size = 72 * np.array([PLOT_WIDTH, _HEIGHT])
    ends = np.array([axes.get_xlim(), axes.get_ylim()]).T
    places = (marks - ends[0]) / (ends[1] - ends[0]) * size
    taken = [Bbox.from_bounds(x - 3, y - 3, 6, 6) for x, y in places]
    for name, mark, (x, y) in zip(names, marks, places, strict=False):
        width = 72 * width_of(name, 8.5)
        boxes = {
            (across, up): Bbox.from_bounds(x + across - width * (across < 0), y + up, width, 9)
            for across, up in ((5, 3), (-5, 3), (5, -11), (-5, -11))
        }
        inside = [at for at, box in boxes.items() if box.x0 > 0 and box.x1 < size[0]]
        offset = min(inside, key=lambda at: boxes[at].count_overlaps(taken))
        taken.append(boxes[offset])
        draw_note(axes, name, mark, offset, "left" if offset[0] > 0 else "right")


def _diagram(sheet: Sheet, shown: Sequence[Ratios]) -> Axes:
    [axes] = sheet.panels(height=_HEIGHT)
    skewness, kurtosis, _ = np.array(shown).T
    axes.set(
        xlim=(min(skewness.min() - 0.05, 0), max(skewness.max() + 0.05, 0.6)),
        ylim=(min(kurtosis.min() - 0.04, 0), max(kurtosis.max() + 0.06, 0.45)),
        xlabel="L-skewness",
        ylabel="L-kurtosis",
    )
    for index, (name, label) in enumerate(_CURVES.items()):
        sheet.key(label, *axes.plot(*family_curve(name), **nth_line(index)))
    sheet.key("Gumbel", *axes.plot(*GUMBEL, **symbol("s", 6, "white", INK), zorder=7))
    return axes


def _mark(sheet: Sheet, axes: Axes, name: str, ratios: Ratios) -> None:
    look = symbol("P", 12, INK, VERMILION)
    label = f"{name} ({ratios.skewness:.3f}, {ratios.kurtosis:.3f})"
    sheet.key(label, *axes.plot(ratios.skewness, ratios.kurtosis, **look, zorder=6))
