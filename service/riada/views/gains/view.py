"""What history would be worth, in theory and in simulation, as text."""

from riada.analyses.gains.compute import KINDS_OF_HISTORY
from riada.analyses.gains.result import Gain, Gains
from riada.analyses.simulation.request import SimulationRequest
from riada.analyses.simulation.result import SampleGain, Simulation
from riada.core.schema import figure
from riada.views.shared.text import Cell, columns, lines, sections, share, warnings

_KINDS = (
    "Binomial: only the number of floods over the threshold is known. Censored: their sizes too. "
    "Largest: only the period's largest flood."
)


def gains_table(gains: Gains) -> str:
    return sections(
        lines(_scenario(gains, gains.threshold)),
        columns(
            ["return period", "flow", "standard error, gauged only", *KINDS_OF_HISTORY],
            [
                [row.return_period, row.value, row.systematic_standard_error, *_shares(row)]
                for row in gains.gains
            ],
        ),
        lines(f"A gain is the share of the flood's variance that history removes. {_KINDS}"),
        warnings(gains.warnings),
    )


def simulation_table(simulation: Simulation) -> str:
    request = simulation.request
    fitted = request.fitted_distribution or request.distribution
    gains: list[list[Cell]] = [[row.return_period, *_shares(row)] for row in simulation.gains]
    meaning = f"A gain is the share of the mean squared error that history removes. {_KINDS}"
    return sections(
        lines(
            _scenario(request, simulation.threshold),
            f"{simulation.replicates:,} records, fitted as {fitted}; seed {simulation.seed}. The "
            f"coverage of the limits should be {request.interval.level * 100:g}%.",
        ),
        columns(
            ["record", "return period", "true flow", "bias", "RMSE", "coverage", "fits"],
            [
                [r.record, r.return_period, r.true_value, r.bias, r.rmse, share(r.coverage), r.fits]
                for r in simulation.performance
            ],
            left=1,
        ),
        columns(["return period", *KINDS_OF_HISTORY], gains),
        lines(meaning) if gains else "",
        warnings(simulation.warnings),
    )


def _scenario(asked: Gains | SimulationRequest, threshold: float) -> str:
    history = (
        f", and {asked.historical_years:,} historical ones with a threshold of {figure(threshold)}"
        f" (the {figure(asked.threshold_return_period)}-year flood)"
    )
    river = f"A {asked.distribution} river with {asked.systematic_years:,} gauged years"
    return f"{river}{history * bool(asked.historical_years)}."


def _shares(row: Gain | SampleGain) -> list[str]:
    return [share(getattr(row, kind)) for kind in KINDS_OF_HISTORY]
