"""What pool processes run. Results travel as JSON text, ready to store and to send."""

from riada.analyses.examples import example_stations
from riada.analyses.fitting.fit import fit
from riada.analyses.fitting.request import FitRequest
from riada.analyses.regional.fit import fit_region
from riada.analyses.regional.request import RegionalFitRequest


def warm_up() -> None:
    fit(FitRequest(record=example_stations()["jucar"].record, distribution="tcev"))


def fit_document(request: FitRequest, identifier: str) -> str:
    return fit(request).model_copy(update={"id": identifier}).model_dump_json()


def regional_fit_document(request: RegionalFitRequest, identifier: str) -> str:
    return fit_region(request).model_copy(update={"id": identifier}).model_dump_json()
