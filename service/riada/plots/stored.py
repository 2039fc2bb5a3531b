"""Plots and reports of stored results, which come as JSON text."""

from typing import TypeVar

from pydantic import ValidationError

from riada.analyses.faults import faults_of
from riada.analyses.fitting.result import Fit
from riada.analyses.hindcast.result import Hindcast
from riada.analyses.regional.result import RegionalFit
from riada.frequency.errors import AnalysisError
from riada.plots.files import fit_plot, hindcast_plot, region_plot
from riada.plots.options import Format, Kind, Scale

Result = TypeVar("Result", Fit, RegionalFit, Hindcast)


def _read(kind: type[Result], document: str) -> Result:
    try:
        return kind.model_validate_json(document)
    except ValidationError as error:  # As when a limit was lowered after it was stored.
        fault = faults_of(error.errors(), None)[0]
        message = f"The stored result cannot be drawn: {fault.field}: {fault.message}"
        raise AnalysisError(fault.code, message) from None


def stored_fit_plot(document: str, format: Format, kind: Kind, scale: Scale) -> bytes:
    return fit_plot(_read(Fit, document), format, kind, scale)


def stored_fit_report(document: str) -> str:
    from riada.plots.report import report

    return report(_read(Fit, document))


def stored_region_plot(document: str, format: Format) -> bytes:
    return region_plot(_read(RegionalFit, document), format)


def stored_hindcast_plot(document: str, format: Format) -> bytes:
    return hindcast_plot(_read(Hindcast, document), format)
