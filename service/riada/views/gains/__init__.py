"""What history would be worth, as text and as rows."""

from riada.analyses.gains.compute import KINDS_OF_HISTORY
from riada.analyses.gains.result import Gain, Gains
from riada.analyses.simulation.request import SimulationRequest
from riada.analyses.simulation.result import SampleGain
from riada.core.phrases import figure
from riada.views.base import Json, Rows, View
from riada.views.shared.cells import warning_cells
from riada.views.shared.text import columns, lines, sections, share, warnings

KINDS = (
    "Binomial: only the number of floods over the threshold is known. Censored: their sizes too. "
    "Largest: only the period's largest flood."
)


def gains_table(gains: Gains) -> str:
    return sections(
        lines(scenario(gains, gains.threshold)),
        columns(
            ["return period", "flow", "standard error, gauged only", *KINDS_OF_HISTORY],
            [
                [row.return_period, row.value, row.systematic_standard_error, *shares(row)]
                for row in gains.gains
            ],
        ),
        lines(f"A gain is the share of the flood's variance that history removes. {KINDS}"),
        warnings(gains.warnings),
    )


def scenario(asked: Gains | SimulationRequest, threshold: float) -> str:
    history = (
        f", and {asked.historical_years:,} historical ones with a threshold of {figure(threshold)}"
        f" (the {figure(asked.threshold_return_period)}-year flood)"
    )
    river = f"A {asked.distribution} river with {asked.systematic_years:,} gauged years"
    return f"{river}{history * bool(asked.historical_years)}."


def shares(row: Gain | SampleGain) -> list[str]:
    return [share(getattr(row, kind)) for kind in KINDS_OF_HISTORY]


def _rows(gains: Json) -> Rows:
    return (gains | row | warning_cells(gains) for row in gains["gains"])


VIEW = View(
    gains_table,
    _rows,
    "return_period value systematic_standard_error binomial censored largest distribution "
    "systematic_years historical_years threshold_return_period threshold warnings",
    request=lambda gains: gains.reproducing_request().model_dump(exclude_none=True),
)
