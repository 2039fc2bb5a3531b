"""A short gauge against its neighbour, and the record that the two make."""

import numpy as np

from riada.analyses.extension.result import Extension
from riada.views.shared import words
from riada.views.shared.flow_axis import FlowAxis
from riada.views.shared.marks import ADDED_NAME, SYSTEMATIC, added_symbol
from riada.views.shared.sheet import BLUE, PLOT_WIDTH, Sheet, fitting
from riada.views.shared.timeline import draw_record


def draw(sheet: Sheet, extension: Extension) -> None:
    cells = [(pair.index_value, pair.value, pair.added) for pair in extension.pairs]
    x, y, estimated = np.array(cells, dtype=float).T
    added = estimated > 0
    across, up = (FlowAxis.holding(flows, scale="log") for flows in (x, y))
    [axes] = sheet.panels(height=3.8)
    up.on(axes, words.with_units("Annual maximum", extension.units))
    neighbour = f"Annual maximum at {fitting(extension.index_name, 2.5)}"
    across.on(axes, words.with_units(neighbour, extension.index_units), PLOT_WIDTH, "x")
    sheet.entitle("Record extended from a neighbour", extension)
    sheet.subtitle = (
        f"Correlation {extension.correlation:.3f} in {extension.shared_years:,} shared years; "
        f"{extension.years_added:,} added, of the neighbour's {extension.available_years:,} others"
    )
    sheet.key("Year measured at both", *axes.plot(x[~added], y[~added], **SYSTEMATIC, zorder=4))
    sheet.key(ADDED_NAME, *axes.plot(x[added], y[added], **added_symbol(), zorder=5))
    ends = np.array([across.bottom, across.top])
    line = 10 ** (extension.intercept + extension.slope * np.log10(ends))
    name = f"MOVE.3 line, of slope {extension.slope:.3f}"
    sheet.key(name, *axes.plot(ends, line, color=BLUE, lw=1.2))


def draw_longer_record(sheet: Sheet, extension: Extension) -> None:
    draw_record(sheet, extension.record)
    sheet.entitle("Extended flood record", extension)


FIGURES = {"curve": draw, "record": draw_longer_record}
