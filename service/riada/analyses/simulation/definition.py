"""A scenario played many times. A part is a range of chunks, each with its own seed."""

import json
from collections.abc import Iterator

from riada.analyses.base import InParts, Output, Plan
from riada.analyses.gains.compute import with_stored_fit
from riada.analyses.simulation.compute import Tally, chunk_count, simulate_chunk, summarize
from riada.analyses.simulation.request import SimulationRequest
from riada.analyses.simulation.result import Simulation
from riada.core.faults import validated
from riada.records.sources import Lookup

_MOST_PARTS = 500


class SimulationAnalysis(InParts[SimulationRequest, Simulation]):
    """Draw many records from a known river, and measure how well its floods are estimated."""

    name = "simulation"
    request = SimulationRequest
    result = Simulation
    example = {
        "distribution": "gumbel",
        "parameters": {"location": 500, "scale": 200},
        "systematic_years": 40,
        "historical_years": 150,
        "threshold_return_period": 50,
        "return_periods": [100],
        "replicates": 200,
        "seed": 1,
    }

    def filled(self, request: SimulationRequest, lookup: Lookup) -> SimulationRequest:
        if request.fit_id is None:
            return request
        # Some options can be checked only once the river is known.
        fields = with_stored_fit(request, lookup).model_dump(mode="json", exclude_unset=True)
        return validated(SimulationRequest, fields)

    def plan(self, request: SimulationRequest) -> Plan:
        count = chunk_count(request)
        step = -(-count // _MOST_PARTS)
        parts = [json.dumps([first, min(first + step, count)]) for first in range(0, count, step)]
        return Plan(request.model_dump_json(exclude_unset=True), parts)

    def compute_part(self, shared: str, given: str) -> Output:
        request = SimulationRequest.model_validate_json(shared)
        tallies = [simulate_chunk(request, index) for index in range(*json.loads(given))]
        return Output("\n".join(tally.model_dump_json() for tally in tallies))

    def join(self, shared: str, outputs: Iterator[str]) -> str:
        tallies = [Tally.model_validate_json(t) for lines in outputs for t in lines.split("\n")]
        return summarize(SimulationRequest.model_validate_json(shared), tallies).model_dump_json()


SIMULATION = SimulationAnalysis()
