"""A record's diagnostics, as text and as rows."""

from riada.analyses.diagnostics.result import Diagnostics, RecordTest
from riada.core.phrases import figure
from riada.views.base import Json, Rows, View
from riada.views.shared.cells import warning_cells
from riada.views.shared.text import (
    Cell,
    columns,
    flow_heading,
    lines,
    record_length,
    sections,
    warnings,
)

_OUTCOMES = {True: "yes", False: "no", None: "not tested"}


def diagnostics_table(found: Diagnostics) -> str:
    moments, ratios, low = found.moments, found.lmoments, found.low_outliers
    mean = flow_heading(found.units, "mean")
    return sections(
        lines(
            found.name or found.station_id,
            f"{record_length(found.record_summary)}; moments of {found.sample_size:,} gauged flows",
        ),
        columns(
            [mean, "standard deviation", "CV", "skew", "L-CV", "L-skew", "L-kurtosis"],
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


def _rows(found: Json) -> Rows:
    """A row a statistic of the record, and then a row a test."""
    shared = {"units": found["units"]} | warning_cells(found)
    numbers = {"sample_size": found["sample_size"]} | found["moments"] | found["lmoments"]
    if low := found["low_outliers"]:
        numbers |= {"low_outlier_count": low["count"], "low_outlier_threshold": low["threshold"]}
    yield from (
        shared | {"kind": "statistic", "name": name, "statistic": x} for name, x in numbers.items()
    )
    yield from (shared | test | {"kind": "test"} for test in found["tests"])


_COLUMNS = "kind name statistic p_value critical_value rejected detects verdict units warnings"
VIEW = View(diagnostics_table, _rows, _COLUMNS)
