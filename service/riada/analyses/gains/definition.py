"""What history would be worth."""

from riada.analyses.base import Analysis
from riada.analyses.gains.compute import compute_gains, with_stored_fit
from riada.analyses.gains.request import GainsRequest
from riada.analyses.gains.result import Gains
from riada.records.sources import Lookup


class GainsAnalysis(Analysis[GainsRequest, Gains]):
    """Tell how much historical floods would improve a river's design floods."""

    name = "gains"
    request = GainsRequest
    result = Gains
    example = {
        "distribution": "tcev",
        "parameters": {"lambda1": 1, "theta1": 1, "lambda2": 0.2, "theta2": 0.1},
        "systematic_years": 100,
        "historical_years": 500,
        "threshold_return_period": 50,
        "return_periods": [100],
    }
    route = "gains"
    operation = "price_history"
    topic = "fits"

    def compute(self, request: GainsRequest) -> Gains:
        return compute_gains(request)

    def filled(self, request: GainsRequest, lookup: Lookup) -> GainsRequest:
        return with_stored_fit(request, lookup)


GAINS = GainsAnalysis()
