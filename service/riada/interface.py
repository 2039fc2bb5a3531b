"""What `import riada` offers: the service's analyses, in this process."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from riada.analyses.analysis import Analysis, Result
from riada.analyses.comparison import Comparison
from riada.analyses.definitions.comparison import COMPARISON
from riada.analyses.definitions.diagnostics import DIAGNOSTICS
from riada.analyses.definitions.fit import FIT
from riada.analyses.definitions.gains import GAINS
from riada.analyses.definitions.hindcast import HINDCAST
from riada.analyses.definitions.regional_fit import REGIONAL_FIT
from riada.analyses.diagnostics.schemas import Diagnostics
from riada.analyses.faults import validated
from riada.analyses.fitting.result import Fit
from riada.analyses.gains import Gains, with_fit
from riada.analyses.hindcast.result import Hindcast
from riada.analyses.regional.result import RegionalFit
from riada.frequency.errors import AnalysisError
from riada.python_values import (
    InputError,
    RecordLike,
    SitesLike,
    analysis_named,
    plain,
    record_document,
    request_document,
    site_documents,
)


def run(kind: str, request: Mapping[str, Any]) -> Any:
    """Any analysis, with the `kind` and `request` of POST /v1/jobs."""
    return _run(analysis_named(kind), request_document(request))


def fit(record: RecordLike, distribution: str | None = None, **options: Any) -> Fit:
    """Design floods from a list or array of flows, a mapping of year to flow, or a record.

    With no `distribution` it is the recommended estimate. The options are the fields of
    POST /v1/fits, such as `return_periods=[100]`.
    """
    named = {} if distribution is None else {"distribution": distribution}
    return _run(FIT, plain(options) | named | {"record": record_document(record)})


def compare(record: RecordLike, models: Iterable[Any] | None = None, **options: Any) -> Comparison:
    """Fit many models to one record, and rank them. The options are as in POST /v1/comparisons."""
    data = {"record": record_document(record), "models": plain(models)}
    return _run(COMPARISON, plain(options) | data)


def diagnose(record: RecordLike, **options: Any) -> Diagnostics:
    """Moments, outliers and tests of a record. The options are as in POST /v1/diagnostics."""
    return _run(DIAGNOSTICS, plain(options) | {"record": record_document(record)})


def gains(fit: Fit | None = None, **options: Any) -> Gains:
    """What history would be worth. The options are the fields of POST /v1/gains.

    A `fit` stands for `distribution` and `parameters`.
    """
    if fit is None:
        return _run(GAINS, plain(options))
    if not isinstance(fit, Fit):
        raise InputError("invalid_value", "fit", "Give what riada.fit returned, or only options.")
    with _input_errors():
        request = validated(GAINS.request, plain(options) | {"fit_id": "the fit"})
        return GAINS.compute(with_fit(request, fit))


def fit_region(sites: SitesLike, **options: Any) -> RegionalFit:
    """Pool a mapping of id to record. The options are the fields of POST /v1/regional-fits."""
    return _run(REGIONAL_FIT, plain(options) | {"sites": site_documents(sites)})


def hindcast(sites: SitesLike, models: Iterable[Any] | None = None, **options: Any) -> Hindcast:
    """Score models on years that they have not seen. The options are those of a hindcast job."""
    named = {} if models is None else {"models": plain(models)}
    return _run(HINDCAST, plain(options) | named | {"sites": site_documents(sites)})


def _run(analysis: Analysis[Any, Result], document: Any) -> Result:
    with _input_errors():
        return analysis.compute(validated(analysis.request, document))


@contextmanager
def _input_errors() -> Iterator[None]:
    try:
        yield
    except AnalysisError as error:
        raise InputError(error.code, error.field, error.message) from None
