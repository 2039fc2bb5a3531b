"""What `import riada` offers: the service's analyses, in this process."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from pydantic import ValidationError

from riada.analyses import comparison
from riada.analyses.comparison import Comparison, ComparisonRequest
from riada.analyses.diagnostics import diagnose as record_tests
from riada.analyses.diagnostics.schemas import Diagnostics, DiagnosticsRequest
from riada.analyses.faults import fault_of, faults_of
from riada.analyses.fitting import fit as at_site
from riada.analyses.fitting.request import FitRequest
from riada.analyses.fitting.result import Fit
from riada.analyses.gains import Gains, GainsRequest, compute_gains, with_fit
from riada.analyses.regional import fit as regional
from riada.analyses.regional.request import RegionalFitRequest
from riada.analyses.regional.result import RegionalFit
from riada.analyses.schema import Schema
from riada.frequency.errors import AnalysisError
from riada.python_values import (
    InputError,
    RecordLike,
    SitesLike,
    plain,
    record_document,
    site_documents,
)

Request = TypeVar("Request", bound=Schema)
Result = TypeVar("Result")


def fit(record: RecordLike, distribution: str, **options: Any) -> Fit:
    """Design floods from a list or array of flows, a mapping of year to flow, or a record.

    The options are the fields of POST /v1/fits, such as `return_periods=[100]`.
    """
    data = {"record": record_document(record), "distribution": distribution}
    return _run(at_site.fit, FitRequest, plain(options) | data)


def compare(record: RecordLike, models: Iterable[Any] | None = None, **options: Any) -> Comparison:
    """Fit many models to one record, and rank them. The options are as in POST /v1/comparisons."""
    data = {"record": record_document(record), "models": plain(models)}
    return _run(comparison.compare, ComparisonRequest, plain(options) | data)


def diagnose(record: RecordLike, **options: Any) -> Diagnostics:
    """Moments, outliers and tests of a record. The options are as in POST /v1/diagnostics."""
    data = {"record": record_document(record)}
    return _run(record_tests.diagnose, DiagnosticsRequest, plain(options) | data)


def gains(fit: Fit | None = None, **options: Any) -> Gains:
    """What history would be worth. The options are the fields of POST /v1/gains.

    A `fit` stands for `distribution` and `parameters`.
    """
    if fit is None:
        return _run(compute_gains, GainsRequest, plain(options))
    if not isinstance(fit, Fit):
        raise InputError("invalid_value", "fit", "Give what riada.fit returned, or only options.")
    document = plain(options) | {"fit_id": "the fit"}
    return _run(lambda request: compute_gains(with_fit(request, fit)), GainsRequest, document)


def fit_region(sites: SitesLike, **options: Any) -> RegionalFit:
    """Pool a mapping of id to record. The options are the fields of POST /v1/regional-fits."""
    data = {"sites": site_documents(sites)}
    return _run(regional.fit_region, RegionalFitRequest, plain(options) | data)


def _run(analyse: Callable[[Request], Result], kind: type[Request], document: Any) -> Result:
    try:
        return analyse(kind.model_validate(document))
    except ValidationError as error:
        fault = faults_of(error.errors(), document)[0]
    except AnalysisError as error:
        fault = fault_of(error)
    raise InputError(fault.code, fault.field, fault.message)
