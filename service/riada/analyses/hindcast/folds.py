"""Each site's years, split into those to fit on and those to score on."""

from collections.abc import Iterator, Sequence
from statistics import median_low
from typing import Any, NamedTuple

import numpy as np

from riada.analyses.hindcast.request import HindcastRequest
from riada.analyses.hindcast.splits import Future, Interleaved, Split
from riada.analyses.regional_fit.request import RegionalModel
from riada.analyses.regional_fit.result import ExcludedSite
from riada.core.errors import AnalysisError, attempt
from riada.core.notices import Notice, notice
from riada.core.phrases import listed
from riada.core.schema import Schema
from riada.core.titles import title_of
from riada.core.wording import Text
from riada.records.pooling import pooling_notices, year_shifts
from riada.records.record import Record
from riada.records.sites import Site, left_out_at

_USUAL_TRAINING_YEARS, _SHORT_TRAINING_YEARS = 12, 5
_NEEDS_YEARS = "To tell the past from the future, gauged floods need their years."
_FACTS_OF_A_SITE = {"descriptors", "area_km2", "upper_limit", "low_outliers"}


class Trial(Schema):
    """One site in one fold. `site` is a regional site as JSON has it, with the training years."""

    site: dict[str, Any]
    training_flows: list[float]
    test_years: list[int]
    test_flows: list[float]
    mean_flood: float


def sites_of(trials: Sequence[Trial], limited: bool, censored: bool) -> list[dict[str, Any]]:
    """A model that takes no upper limit or no low outliers is scored without, beside the others."""
    unused = ["upper_limit"] * (not limited) + ["low_outliers"] * (not censored)
    return [trial.site | dict.fromkeys(unused) for trial in trials]


def region_of(model: RegionalModel, trials: Sequence[Trial]) -> dict[str, Any]:
    """Its request, with the fewest simulations: homogeneity is not scored."""
    sites = sites_of(trials, model.method == "hierarchical", not model.by_lmoments)
    return model.model_dump(mode="json") | {"sites": sites, "simulations": 100}


class Design(Schema):
    """What the split found, for the answer."""

    sites: int
    min_training_years: int
    last_training_year: int | None = None
    excluded_sites: list[ExcludedSite]
    warnings: list[Notice]


class Gauged(NamedTuple):
    """`years` has one for each observation: None for one that is never scored, as in a period."""

    site: Site
    record: Record
    years: list[int | None]
    flows: dict[int, float]
    undated: bool
    was_extended: bool = False


class Folds:
    def __init__(self, request: HindcastRequest) -> None:
        self._all: list[Gauged] = []
        self._unchosen: list[ExcludedSite] = []
        sites = request.chosen_sites()
        shifts = year_shifts(site.resolved_record() for site in sites)
        for place, site in enumerate(sites):
            if isinstance(used := attempt(site.used_record), Record):
                self._all.append(gauged_of(site, used.shifted(shifts[place])))
            elif len(self._unchosen) + 1 == len(request.sites):
                raise AnalysisError(used.code, used.message, f"sites.{place}.{used.field}")
            else:
                self._unchosen.append(
                    ExcludedSite(id=site.label, code=used.code, message=used.message)
                )
        self._split = _split_of(request, self._all)
        self.count = self._split.folds
        lengths = [self._length(own, fold) for own in self._all for fold in range(self.count)]
        long = np.mean(np.array(lengths) >= _USUAL_TRAINING_YEARS) >= 0.25
        usual = _USUAL_TRAINING_YEARS if long else _SHORT_TRAINING_YEARS
        self._least = request.min_training_years or usual
        self._used = [own for own in self._all if not self._exclusion(own)]
        if not self._used:
            self._all[0].record.require_annual("A hindcast", "sites.0.record")
            raise self._refusal(max(lengths))

    def _length(self, own: Gauged, fold: int) -> int:
        return sum(self._split.trains(year, fold) for year in own.flows)

    def _takes_part(self, own: Gauged, fold: int) -> bool:
        return self._least <= self._length(own, fold) < len(own.flows)

    def _exclusion(self, own: Gauged) -> ExcludedSite | None:
        split, code = self._split, "too_little_data"
        if own.record.peaks:
            code = "peaks_unsupported"
            message = "A hindcast scores annual maxima, and this record has peaks over a threshold."
        elif isinstance(split, Future) and own.undated and own.flows:
            code, message = "undated_observation", _NEEDS_YEARS
        elif not any(self._takes_part(own, fold) for fold in range(self.count)):
            message = (
                f"It needs {self._least} exact flows up to {split.last}, outside its periods, and "
                "more after that year to score."
                if isinstance(split, Future)
                else f"No fold gives it {self._least} exact flows outside its periods, and more "
                "to score."
            )
        elif not any(own.flows.values()):
            message = "All its gauged years are dry, so it has no mean flood to scale a score by."
        else:
            return None
        return ExcludedSite(id=own.site.label, code=code, message=message)

    def _refusal(self, most: int) -> AnalysisError:
        if not any(any(own.flows.values()) for own in self._all):
            message = "No site has an exact flow above zero to score, outside its periods."
        elif isinstance(self._split, Future):
            years = _dated_years(self._all)
            message = (
                f"No site has {self._least} exact flows up to {self._split.last} and others after "
                f"it. The gauged years run from {min(years)} to {max(years)}. Choose another last "
                "training year, or add longer records."
            )
            return AnalysisError("too_little_data", message, "last_training_year")
        else:
            message = (
                f"No site has {self._least} exact flows in a fold and others to score on; the most "
                f"is {most}. Years within a period do not count. Add longer records"
            ) + Text(", or lower min_training_years or folds.", plain=".")
        return AnalysisError("too_little_data", message, "sites")

    def _members(self, fold: int) -> list[Gauged]:
        return [own for own in self._used if self._takes_part(own, fold)]

    def trials(self, fold: int) -> list[Trial]:
        return [_trial(own, self._split, fold) for own in self._members(fold)]

    def test_years(self) -> int:
        return sum(
            len(own.flows) - self._length(own, fold)
            for fold in range(self.count)
            for own in self._members(fold)
        )

    def design(self) -> Design:
        split = self._split
        return Design(
            sites=len(self._used),
            min_training_years=self._least,
            last_training_year=split.last if isinstance(split, Future) else None,
            excluded_sites=[*self._unchosen, *filter(None, map(self._exclusion, self._all))],
            warnings=[*notices_of(self._used, split), *pooling_notices(o.site for o in self._all)],
        )


def _dated_years(sites: Sequence[Gauged]) -> list[int]:
    return [year for own in sites if not own.undated for year in own.flows]


def _split_of(request: HindcastRequest, sites: Sequence[Gauged]) -> Split:
    if request.split == "years":
        return Interleaved(request.fold_count)
    if not (years := _dated_years(sites)):
        sites[0].record.require_annual("A hindcast", "sites.0.record")
        raise AnalysisError("undated_observation", _NEEDS_YEARS, "split")
    last = request.last_training_year
    return Future(median_low(years) if last is None else last)


def gauged_of(site: Site, record: Record) -> Gauged:
    if record.extended():  # Added years are no truth, and were estimated from the test years.
        kept = [own for own in record.observations if not getattr(own, "extended_from", None)]
        measured = record.model_copy(update={"observations": kept})
        return gauged_of(site, measured)._replace(was_extended=True)
    floods = record.floods()
    outside = [not record.in_period(flood.year) for flood in floods]
    undated = all(flood.year is None for flood, out in zip(floods, outside, strict=True) if out)
    years = range(len(floods)) if undated else [flood.year for flood in floods]
    own = [year if out else None for year, out in zip(years, outside, strict=True)]
    exact = zip(own, floods, strict=True)
    flows = {year: f.upper for year, f in exact if year is not None and f.lower == f.upper}
    return Gauged(site, record, own, flows, undated)


def site_fields(site: Site, record: Record) -> dict[str, Any]:
    facts = site.model_dump(mode="json", include=_FACTS_OF_A_SITE)
    return {"id": site.label, "record": record.model_dump(mode="json"), **facts}


def _trial(gauged: Gauged, split: Split, fold: int) -> Trial:
    record = gauged.record
    kept = [
        observation
        for observation, year in zip(record.observations, gauged.years, strict=True)
        if year is None or split.trains(year, fold)
    ]
    training = split.known(record.model_copy(update={"observations": kept}))
    floods = training.floods()
    ratings = [own for own in record.rating_errors if own.covers_any(floods, training.periods)]
    training = training.model_copy(update={"rating_errors": ratings})
    tested = {year: flow for year, flow in gauged.flows.items() if not split.trains(year, fold)}
    return Trial(
        site=site_fields(gauged.site, training),
        training_flows=[flow for year, flow in gauged.flows.items() if year not in tested],
        test_years=list(tested),
        test_flows=list(tested.values()),
        mean_flood=float(np.mean(list(gauged.flows.values()))),
    )


def notices_of(used: Sequence[Gauged], split: Split | None) -> Iterator[Notice]:
    if undated := [own.site.label for own in used if own.undated]:
        yield notice("undated_observation.hindcast", sites=undated)
    if isinstance(split, Future) and (
        cut := [own.site.label for own in used if split.loses_evidence(own.record)]
    ):
        yield notice("evidence_left_out", sites=cut, last=split.last)
    if bounded := [
        own.site.label
        for own in used
        if sum(year is not None for year in own.years) > len(own.flows)
    ]:
        yield notice("censored_years_left_out.hindcast", sites=bounded)
    if extended := [own.site.label for own in used if own.was_extended]:
        yield notice("extended_record.hindcast", sites=extended)
    yield from left_out_at(own.site for own in used)
    cautions = {own.site.label: own.record.cautions_in_force() for own in used}
    if codes := [*dict.fromkeys(caution.code for own in cautions.values() for caution in own)]:
        sites = [label for label, own in cautions.items() if own]
        named = Text(listed(codes), plain=listed([*map(title_of, codes)]))
        yield notice("site_warnings.cautions", sites=sites, codes=codes, named=named)
