"""Requests and results, and one function from each to the other. An analysis has a folder."""

#: Each has a `definition` in its folder here, and a view of the same name in `riada.views`.
NAMES = (
    "fit",
    "regional_fit",
    "comparison",
    "batch",
    "simulation",
    "diagnostics",
    "gains",
    "region_suggestion",
    "hindcast",
    "thresholds",
    "extension",
    "volumes",
)
