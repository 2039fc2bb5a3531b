"""Many models of one record, ranked."""

from riada.analyses.base import Analysis
from riada.analyses.comparison.compute import compare
from riada.analyses.comparison.request import ComparisonRequest
from riada.analyses.comparison.result import Comparison
from riada.analyses.fit.intervals.work import least_work
from riada.analyses.fit.request import FitOptions
from riada.analyses.fit.stored_region import with_stored_region
from riada.records.examples import example_record
from riada.records.sources import Lookup, with_records


class ComparisonAnalysis(Analysis[ComparisonRequest, Comparison]):
    """Fit several models to one record, and rank them beside the recommended estimate."""

    name = "comparison"
    request = ComparisonRequest
    result = Comparison
    example = {
        "models": ["tcev", "gumbel", "gev", "ev4"],
        "upper_limit": {"method": "francou_rodier", "area_km2": 22000},
        "return_periods": [100, 1000],
        "record": example_record("jucar"),
    }
    route = "comparisons"
    operation = "compare_models"
    topic = "choosing a model"

    def compute(self, request: ComparisonRequest) -> Comparison:
        return compare(request)

    def filled(self, request: ComparisonRequest, lookup: Lookup) -> ComparisonRequest:
        models = request.models and [
            with_stored_region(model, lookup, f"models.{index}.")
            for index, model in enumerate(request.models)
        ]
        return with_records(request, lookup).model_copy(update={"models": models})

    def work(self, request: ComparisonRequest) -> float:
        options = *map(request.options_for, request.chosen_models()), request.recommended_options()
        record = request.resolved_record()
        return sum(least_work(o, record) for o in options if isinstance(o, FitOptions))


COMPARISON = ComparisonAnalysis()
