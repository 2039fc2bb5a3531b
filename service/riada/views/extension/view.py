"""An extension as text."""

from riada.analyses.extension.result import Extension
from riada.core.spans import spans
from riada.views.shared.text import columns, lines, sections, warnings


def extension_table(extension: Extension) -> str:
    added = [pair for pair in extension.pairs if pair.added]
    own, index = (
        f" ({units})" if units else "" for units in (extension.units, extension.index_units)
    )
    name = extension.name or extension.station_id or "The record"
    return sections(
        lines(
            f"{name}, extended from {extension.index_name} by MOVE.3",
            f"{extension.shared_years:,} shared years; correlation {extension.correlation:.3f} and "
            f"slope {extension.slope:.3f}, in logarithms",
            f"The neighbour's {extension.available_years:,} other years are worth "
            f"{extension.years_added:,}, so these are added: {spans(pair.year for pair in added)}.",
        ),
        columns(
            ["added year", f"estimated flow{own}", f"neighbour's flow{index}"],
            [[str(pair.year), pair.value, pair.index_value] for pair in added],
        ),
        warnings(extension.warnings),
    )
