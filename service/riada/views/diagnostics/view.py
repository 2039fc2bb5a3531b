"""A record's diagnostics as text."""

from riada.analyses.diagnostics.result import Diagnostics, RecordTest
from riada.core.schema import figure
from riada.views.shared.text import Cell, columns, lines, record_length, sections, warnings

_OUTCOMES = {True: "yes", False: "no", None: "not tested"}


def diagnostics_table(found: Diagnostics) -> str:
    moments, ratios, low = found.moments, found.lmoments, found.low_outliers
    unit = f" ({found.units})" if found.units else ""
    return sections(
        lines(
            found.name or found.station_id,
            f"{record_length(found.record_summary)}; moments of {found.sample_size:,} gauged flows",
        ),
        columns(
            [f"mean{unit}", "standard deviation", "CV", "skew", "L-CV", "L-skew", "L-kurtosis"],
            [[*dict(moments).values(), ratios.t, ratios.t3, ratios.t4]],
        ),
        columns(
            ["test", "looks for", "statistic", "p", "found"], [*map(_row, found.tests)], left=2
        ),
        lines(
            *(f"{test.name}: {test.verdict}" for test in found.tests if test.rejected is not False),
            f"{low.count} low floods lie under {figure(low.threshold)}"
            if low and low.threshold
            else None,
        ),
        warnings(found.warnings),
    )


def _row(test: RecordTest) -> list[Cell]:
    return [test.name, test.detects, test.statistic, test.p_value, _OUTCOMES[test.rejected]]
