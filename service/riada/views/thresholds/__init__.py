"""The thresholds that were tried, as text and as rows."""

from riada.analyses.thresholds.result import Thresholds, TriedThreshold
from riada.core.phrases import figure
from riada.core.wording import say
from riada.views.base import Json, Rows, View
from riada.views.shared import text
from riada.views.shared.cells import limit_cells, warning_cells
from riada.views.shared.text import Cell, columns, decimals, lines

_MEANING = (
    "Above a good threshold the shape and the flood stay level. A small fit p calls for a higher "
    "threshold, and a small count p means that the yearly counts are not Poisson."
)


def thresholds_table(tried: Thresholds) -> str:
    best, unit = tried.suggested, f" {tried.units}" if tried.units else ""
    flood = f"{figure(tried.return_period)}-year flood"
    return text.sections(
        lines(
            tried.name or tried.station_id,
            f"The peaks of {tried.years:,.1f} years, fitted by the GEV; "
            f"{tried.level * 100:g}% limits",
        ),
        columns(
            ["", "threshold", "peaks", "a year", "mean excess", "shape", flood, "fit p", "count p"],
            [[">" * (row is best), *_cells(row)] for row in tried.thresholds],
        ),
        lines(_MEANING),
        lines(
            f"Suggested threshold: {best.threshold:,.10g}{unit}, with {best.peaks:,} peaks. "
            f"{tried.reason}",
            say(
                "Fit with {@peaks_threshold:{flow:.10g}}, and the same options for reading.",
                flow=best.threshold,
            ),
        ),
        text.warnings(tried.warnings),
    )


def _cells(row: TriedThreshold) -> list[Cell]:
    return [
        f"{row.threshold:,.10g}",
        row.peaks,
        decimals(row.peaks_per_year, 1),
        row.mean_excess.value if row.mean_excess else None,
        decimals(row.shape.value if row.shape else None),
        text.with_limits(row.flood) if row.flood else None,
        decimals(row.fit_p_value),
        decimals(row.poisson_p_value),
    ]


def _rows(tried: Json) -> Rows:
    for row in tried["thresholds"]:
        own = {"suggested": row["threshold"] == tried["suggested_threshold"]}
        for name in ("mean_excess", "shape", "flood"):
            own |= limit_cells(name, row[name] or {})
        yield tried | row | own | {"record_years": tried["years"]} | warning_cells(tried)


VIEW = View(
    thresholds_table,
    _rows,
    "threshold suggested peaks peaks_per_year mean_excess mean_excess_lower mean_excess_upper "
    "shape shape_lower shape_upper flood flood_lower flood_upper fit_p_value dispersion "
    "poisson_p_value record_years return_period level units warnings",
    has_paper=False,
)
