"""Which options go together. The requests' own checks are asked, so no rule is stated here."""

from functools import cache
from typing import Any, get_args

from pydantic import Field

from riada.analyses.fit.catalog import Distribution, distributions
from riada.analyses.fit.interval_options import IntervalMethod
from riada.analyses.fit.methods import APART, AVERAGE, FAMILIES_OF, METHODS
from riada.analyses.fit.peak_checks import require_fit_for_peaks
from riada.analyses.fit.request import FitOptions, ModelOptions
from riada.analyses.regional_fit.request import RegionalFitRequest, RegionalMethod
from riada.core.errors import AnalysisError, attempt
from riada.core.faults import validated
from riada.core.schema import Schema
from riada.core.titles import LABELS, TITLES
from riada.frequency.distributions import FAMILIES
from riada.records.peaks import Peaks
from riada.records.record import Record

_PEAKS = Peaks.model_validate({"threshold": 1, "years": 10, "floods": [2]})
_SITES = [{"station_id": "a"}, {"station_id": "b"}]
#: A value of each option that is about the floods, to try it on peaks.
_TRIED = {"covariates": {"location": ["year"]}, "low_outliers": "mgbt", "by_population": True}


class OfferedFamily(Distribution):
    """A family, or the `average`, and what it can be fitted with."""

    options: list[str] = Field(description="Those that it takes, if the method takes them too.")
    takes_peaks: bool = Field(description="Whether it is fitted to peaks over a threshold.")


class OfferedMethod(Schema):
    """A way to fit one record."""

    options: list[str] = Field(description="The fields of a request that it takes.")
    intervals: list[str] = Field(description="Its interval methods, the default first.")
    takes_peaks: bool = Field(description="Whether it fits peaks over a threshold.")


class OfferedRegion(Schema):
    """A way to fit a region."""

    method: str = Field(description="What a request gives as its `method`.")
    estimator: str | None = Field(description="Its `estimator`, if the method has a choice.")
    distributions: list[str] = Field(description="Its families, the default first.")
    intervals: list[str] = Field(description="Its interval methods, the default first.")


class Catalog(Schema):
    """What the service offers, and in which words."""

    titles: dict[str, str] = Field(description="Of methods, tests and analyses, for a sentence.")
    labels: dict[str, str] = Field(description="Of options, and of choices as `option=value`.")
    families: list[OfferedFamily] = Field(description="The `average`, and then each family.")
    methods: dict[str, OfferedMethod] = Field(description="By what a fit gives as its `method`.")
    regions: list[OfferedRegion] = Field(description="Each regional method with each estimator.")
    apart: list[tuple[str, str]] = Field(
        description="Pairs of options that do not go together. `peaks` is a record of peaks."
    )


def _fits_peaks(**options: Any) -> bool:
    def check() -> None:
        for member in validated(FitOptions, options).members():
            require_fit_for_peaks(member, Record(peaks=_PEAKS), _PEAKS)

    return attempt(check) is None


def _family(own: Distribution) -> OfferedFamily:
    def takes(option: str) -> bool:
        return own.name in (AVERAGE, *FAMILIES_OF.get(option, FAMILIES))

    options = [*filter(takes, ModelOptions.model_fields)]
    takes_peaks = _fits_peaks(distribution=own.name)
    return OfferedFamily(**dict(own), options=options, takes_peaks=takes_peaks)


def _region(**options: Any) -> RegionalFitRequest | None:
    request = attempt(validated, RegionalFitRequest, {"sites": _SITES, **options})
    return None if isinstance(request, AnalysisError) else request


def _regions(method: str) -> list[OfferedRegion]:
    estimators = [own for own in ("lmoments", "ml") if _region(method=method, estimator=own)]
    offered = []
    for estimator in estimators if estimators[1:] else [None]:
        model = {"method": method, "estimator": estimator}
        usual = validated(RegionalFitRequest, {"sites": _SITES, **model})
        names = dict.fromkeys([usual.family_name, *FAMILIES])
        intervals = dict.fromkeys([usual.interval_method, *get_args(IntervalMethod)])
        own = OfferedRegion(
            method=method,
            estimator=estimator,
            distributions=[name for name in names if _region(**model, distribution=name)],
            intervals=[name for name in intervals if _region(**model, interval=name)],
        )
        offered.append(own)
    return offered


@cache
def catalog() -> Catalog:
    average = Distribution(
        name=AVERAGE,
        title="An average of families",
        formula="F(x) = the weighted mean of the families' F(x)",
        parameters=[],
        methods=[ModelOptions().method],
        bounded=False,
        takes_covariates=True,
    )
    methods: dict[str, OfferedMethod] = {
        name: OfferedMethod(
            options=[*own.model_fields], intervals=[*own.intervals], takes_peaks=own.takes_peaks
        )
        for name, own in METHODS.items()
    }
    not_of_peaks = [name for name, value in _TRIED.items() if not _fits_peaks(**{name: value})]
    return Catalog(
        titles=TITLES,
        labels=LABELS,
        families=[*map(_family, [average, *distributions()])],
        methods=methods,
        regions=[own for method in get_args(RegionalMethod) for own in _regions(method)],
        apart=[*APART, *((name, "peaks") for name in not_of_peaks)],
    )
