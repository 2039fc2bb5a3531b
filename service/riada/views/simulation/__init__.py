"""A simulation, as text and as rows."""

from riada.analyses.gains.compute import KINDS_OF_HISTORY
from riada.analyses.simulation.result import Performance, Simulation
from riada.views.base import Json, Rows, View
from riada.views.gains import KINDS, scenario, shares
from riada.views.shared.cells import warning_cells
from riada.views.shared.text import Cell, columns, lines, sections, share, warnings


def simulation_table(simulation: Simulation) -> str:
    request = simulation.request
    fitted = request.fitted_distribution or request.distribution
    gains: list[list[Cell]] = [[row.return_period, *shares(row)] for row in simulation.gains]
    meaning = f"A gain is the share of the mean squared error that history removes. {KINDS}"
    return sections(
        lines(
            scenario(request, simulation.threshold),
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


def _rows(simulation: Json) -> Rows:
    gains = {row["return_period"]: row for row in simulation["gains"]}
    for row in simulation["performance"]:
        gain = gains.get(row["return_period"], {}).get(row["record"])
        yield row | {"gain": gain} | warning_cells(simulation)


VIEW = View(
    simulation_table,
    _rows,
    [*Performance.model_fields, "gain", "warnings"],
    request=lambda simulation: simulation.request.model_dump(exclude_none=True),
)
