"""Each site's years, split into those to fit on and those to score on."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from riada.analyses.hindcast.request import HindcastRequest
from riada.analyses.regional.result import ExcludedSite
from riada.analyses.schema import Notice, Schema, listed
from riada.analyses.station import Site
from riada.frequency.errors import AnalysisError

_USUAL_TRAINING_YEARS, _SHORT_TRAINING_YEARS = 12, 5


class Trial(Schema):
    """One site in one fold. `site` is a regional site as JSON has it, with the training years."""

    site: dict[str, Any]
    training_flows: list[float]
    test_years: list[int]
    test_flows: list[float]
    mean_flood: float


class Design(Schema):
    """What the split found, for the answer."""

    sites: int
    min_training_years: int
    excluded_sites: list[ExcludedSite]
    warnings: list[Notice]


class _Gauged(NamedTuple):
    """`years` has one for each observation: None for one in a period, which all folds fit on."""

    site: Site
    years: list[int | None]
    flows: dict[int, float]
    undated: bool
    was_extended: bool = False

    def training_years(self, fold: int, folds: int) -> int:
        return sum(year % folds == fold for year in self.flows)

    def takes_part(self, fold: int, folds: int, least: int) -> bool:
        enough = least <= self.training_years(fold, folds) < len(self.flows)
        return enough and any(self.flows.values())


class Folds:
    def __init__(self, request: HindcastRequest) -> None:
        self._count = count = request.folds
        self._all = [_gauged(site) for site in request.sites]
        lengths = [site.training_years(fold, count) for site in self._all for fold in range(count)]
        long = np.mean(np.array(lengths) >= _USUAL_TRAINING_YEARS) >= 0.25
        usual = _USUAL_TRAINING_YEARS if long else _SHORT_TRAINING_YEARS
        self._least = request.min_training_years or usual
        if not any(map(self._is_used, self._all)):
            self._all[0].site.resolved_record().require_annual("A hindcast", "sites.0.record")
            message = (
                f"No site has {self._least} exact flows in a fold and others to score on; the most "
                f"is {max(lengths)}. Years within a period do not count. Add longer records, or "
                "lower min_training_years or folds."
            )
            raise AnalysisError("too_little_data", message, "sites")

    def _is_used(self, site: _Gauged) -> bool:
        return any(site.takes_part(fold, self._count, self._least) for fold in range(self._count))

    def trials(self, fold: int) -> list[Trial]:
        count = self._count
        return [
            _trial(own, fold, count)
            for own in self._all
            if own.takes_part(fold, count, self._least)
        ]

    def design(self) -> Design:
        used = [own for own in self._all if self._is_used(own)]
        message = (
            f"No fold gives it {self._least} exact flows outside its periods, and more to score."
        )
        of_peaks = "A hindcast scores annual maxima, and this record has peaks over a threshold."
        excluded = [
            ExcludedSite(id=own.site.label, code="peaks_unsupported", message=of_peaks)
            if own.site.resolved_record().peaks
            else ExcludedSite(id=own.site.label, code="too_little_data", message=message)
            for own in self._all
            if not self._is_used(own)
        ]
        return Design(
            sites=len(used),
            min_training_years=self._least,
            excluded_sites=excluded,
            warnings=_notices(used),
        )


def _gauged(site: Site) -> _Gauged:
    record = site.resolved_record()
    if record.extended():  # Added years are no truth, and were estimated from the test years.
        kept = [own for own in record.observations if not getattr(own, "extended_from", None)]
        record = record.model_copy(update={"observations": kept})
        return _gauged(site.model_copy(update={"record": record}))._replace(was_extended=True)
    floods = record.floods()
    spans = [(period.start, period.end) for period in record.periods]
    outside = [f.year is None or not any(a <= f.year <= b for a, b in spans) for f in floods]
    undated = all(flood.year is None for flood, out in zip(floods, outside, strict=True) if out)
    years = range(len(floods)) if undated else [flood.year for flood in floods]
    own = [year if out else None for year, out in zip(years, outside, strict=True)]
    exact = zip(own, floods, strict=True)
    flows = {year: f.upper for year, f in exact if year is not None and f.lower == f.upper}
    return _Gauged(site, own, flows, undated)


def _trial(gauged: _Gauged, fold: int, folds: int) -> Trial:
    record = gauged.site.resolved_record()
    kept = [
        observation
        for observation, year in zip(record.observations, gauged.years, strict=True)
        if year is None or year % folds == fold
    ]
    training = record.model_copy(update={"observations": kept})
    floods = training.floods()
    ratings = [own for own in record.rating_errors if own.covers_any(floods, record.periods)]
    training = training.model_copy(update={"rating_errors": ratings})
    tested = {year: flow for year, flow in gauged.flows.items() if year % folds != fold}
    return Trial(
        site={
            "id": gauged.site.label,
            "record": training.model_dump(mode="json"),
            "descriptors": gauged.site.descriptors,
        },
        training_flows=[flow for year, flow in gauged.flows.items() if year not in tested],
        test_years=list(tested),
        test_flows=list(tested.values()),
        mean_flood=float(np.mean(list(gauged.flows.values()))),
    )


def _notices(used: Sequence[_Gauged]) -> list[Notice]:
    notices = []
    if undated := [own.site.label for own in used if own.undated]:
        message = (
            f"The floods of {listed(undated)} have no years, so their order stands for them. A "
            "region may then see a test year's storm at a neighbour, and the confidence limits "
            "be too narrow."
        )
        notices.append(Notice(code="undated_observation", message=message))
    if bounded := [
        own.site.label
        for own in used
        if sum(year is not None for year in own.years) > len(own.flows)
    ]:
        message = (
            f"At {listed(bounded)} some gauged years are known only by bounds. They are fitted on "
            "but cannot be scored, which flatters low floods if they were the large ones."
        )
        notices.append(Notice(code="censored_years_left_out", message=message))
    if extended := [own.site.label for own in used if own.was_extended]:
        message = f"At {listed(extended)} the years added from a neighbour were left out."
        notices.append(Notice(code="extended_record", message=message))
    cautions = {own.site.label: own.site.resolved_record().cautions for own in used}
    if codes := dict.fromkeys(caution.code for own in cautions.values() for caution in own):
        sites = listed([label for label, own in cautions.items() if own])
        message = f"The records of {sites} carry cautions: {listed(list(codes))}."
        notices.append(Notice(code="site_warnings", message=message))
    return notices
