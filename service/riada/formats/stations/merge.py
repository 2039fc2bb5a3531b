"""A station from a file, laid over the stored one. What the file is silent on stays."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple, Self

from pydantic import Field, model_validator

from riada.core.errors import AnalysisError
from riada.core.faults import validated
from riada.core.schema import Schema
from riada.core.units import same_unit
from riada.core.wording import say
from riada.records.cautions import MOST_CAUTIONS, Caution
from riada.records.conversions import ENOUGH_EQUAL_YEARS, Fields, water_year_of
from riada.records.differences import flow_text, year_of_peak
from riada.records.flow_kind import OF_LONGER_MEANS, flow_kind_of
from riada.records.peaks import Peaks
from riada.records.water_year import WaterYear

_LISTS = ("observations", "left_out")
_OF_ONE_FLOW = ("type", "value", "lower", "upper", "extended_from")
# Their messages hold the days and the months, so they must be equal too.
_OTHER_KINDS = (*OF_LONGER_MEANS, "seasonal_maxima")
_WHOLE_YEAR = 0.99
_OR_START_ANEW = say(" To drop the stored record for the file's, set {@replace_record:true}.")


class MergeOptions(Schema):
    replace: bool = Field(
        False, description="Also change the years and values of a stored station that the file has."
    )
    replace_record: bool = Field(
        False, description="Also drop all of a stored record that the file does not have."
    )
    keep_stored: bool = Field(
        False,
        description="Where the file has another flow, period or fact, keep the stored one, and "
        "add the rest.",
    )
    same_kind: bool = Field(
        False,
        description="The file's flows are of the stored kind, though only one of the two is known "
        "to hold daily means, longer means or a season.",
    )

    @model_validator(mode="after")
    def _keeps_or_replaces(self) -> Self:
        if self.keep_stored and (self.replace or self.replace_record):
            message = "Stored values are either kept or replaced. Ask for one of the two."
            raise AnalysisError("conflicting_fields", message, "keep_stored")
        return self


class Merged(NamedTuple):
    station: Fields
    #: It changes a stored value, where it might only have added some.
    overwrites: bool


def merged(stored: Fields, sent: Fields, options: MergeOptions) -> Merged:
    """Not yet validated. `sent` need not have a record."""
    merge = _Merge(options)
    if "record" in sent:
        sent = sent | {"record": _with_stored_words(sent["record"], stored["record"])}
    facts = {name: own for name, own in sent.items() if name not in ("id", "record", "water_year")}
    station = merge.laid_over(stored, facts)
    if "record" in sent and options.replace_record:
        station |= {name: sent.get(name) for name in ("record", "water_year")}
    elif "record" in sent:
        station |= merge.records(stored, sent)
    return Merged(station, merge.overwrites)


class _Merge:
    def __init__(self, options: MergeOptions) -> None:
        self.overwrites = False
        self._same_kind = options.same_kind
        self._keeps = options.keep_stored
        self._kept_a_flow = False
        #: Some stored flow is not in the file, so the result is of two sources.
        self._mixes = False
        self._equal_years = 0
        self._changed_years: set[int] = set()

    def laid_over(self, old: Fields, new: Fields) -> Fields:
        result = dict(old)
        for name, value in new.items():
            if isinstance(value, dict):
                result[name] = self.laid_over(old.get(name) or {}, value)
            elif value is not None and not (self._keeps and old.get(name) is not None):
                self.overwrites |= old.get(name) not in (None, value)
                result[name] = value
        return result

    def records(self, stored: Fields, sent: Fields) -> Fields:
        old, new = stored["record"], sent["record"]
        record = old | self._observations(old, new)
        record |= {name: self._spans(name, old, new) for name in ("periods", "rating_errors")}
        record["peaks"] = self._peaks(old.get("peaks"), new.get("peaks"))
        differ = self._changed_years or self._kept_a_flow
        agree = self._equal_years >= ENOUGH_EQUAL_YEARS and not differ
        record["units"] = self._units(old["units"], new["units"], agree)
        is_history = not new.get("peaks") and not _any_gauged({*_dated(new)}, old, new)
        if self._mixes and not (agree or is_history or self._same_kind):
            _require_one_kind(old, new)
        record["flow_kind"] = self._flow_kind(old, new, agree)
        record["cautions"] = self._cautions(old.get("cautions", []), new.get("cautions", []))
        year = self._water_year(water_year_of(stored), water_year_of(sent), agree)
        return {"record": record, "water_year": year and dict(year)}

    @property
    def _replaces(self) -> bool:
        """The file has every stored year, and corrects no mere few."""
        return len(self._changed_years) > self._equal_years and not self._mixes

    def _observations(self, old: Fields, new: Fields) -> Fields:
        stored, sent = _dated(old), _dated(new)
        floods = stored | sent
        for year in stored.keys() & sent.keys():
            known, said = stored[year], sent[year]
            if (flow_text(known), known.get("extended_from")) == (
                flow_text(said),
                said.get("extended_from"),
            ):
                self._equal_years += 1
            elif self._keeps:
                floods[year] = known
                self._mixes = self._kept_a_flow = True
                continue
            else:
                self._changed_years.add(year)
                self.overwrites = True
                known = {name: own for name, own in known.items() if name not in _OF_ONE_FLOW}
            floods[year] = self.laid_over(known, said)
        only_stored, only_sent = stored.keys() - sent.keys(), sent.keys() - stored.keys()
        self._mixes |= bool(only_stored)
        # An agency's file does not know that a year was left out here.
        was_out, now_out = (_dated({"left_out": own.get("left_out", [])}) for own in (old, new))
        self.overwrites |= bool(now_out.keys() & stored.keys() - was_out.keys())
        out = was_out.keys() | now_out.keys()

        ours, theirs = _undated(old["observations"]), _undated(new["observations"])
        if (ours and not theirs and _any_gauged(only_sent, old, new)) or (
            theirs and not ours and _any_gauged(only_stored, old, new)
        ):
            raise _cannot_merge("One record has floods with no year, which the other may repeat.")
        if 0 < len(theirs) < len(ours):
            raise _cannot_merge("These floods have no years, and are fewer than the stored ones.")
        self._mixes |= bool(ours and not theirs)
        self.overwrites |= bool(theirs) and theirs[: len(ours)] != ours

        # A record's hash depends on its order, so a file that adds nothing leaves that alone.
        is_whole = not only_stored and len(theirs) >= len(ours)
        basis = new if is_whole and (only_sent or theirs != ours) else old
        rest = iter(theirs or ours)
        order = [_year(own) for own in basis["observations"]]
        placed = [year for year in order if year is not None]
        order += sorted(floods.keys() - {*placed})
        if len(order) == len(floods) and placed == sorted(placed):
            order = [*sorted(floods)]
        used = [next(rest) if y is None else floods[y] for y in order if y not in out]
        loose = _undated(old.get("left_out", [])) or _undated(new.get("left_out", []))
        return {
            "observations": [*used, *rest],
            "left_out": [floods[year] for year in floods if year in out] + loose,
        }

    def _spans(self, name: str, old: Fields, new: Fields) -> list[Fields]:
        """One of the file's takes the place of those that it covers."""
        spans: list[Fields] = old.get(name, [])
        kept = spans
        assumed = {
            year
            for caution in new.get("cautions", [])
            if caution["code"] == "period_assumed" and name == "periods"
            for year in caution["years"]
        }
        for own in new.get(name, []):
            met = [s for s in spans if s["start"] <= own["end"] and own["start"] <= s["end"]]
            kept = [span for span in kept if span not in met]
            gives_way = self._keeps or own["start"] in assumed
            if met and (gives_way or any(span | _said(own) == span for span in met)):
                continue  # A reader's guess gives way to what is stored.
            if wider := [s for s in met if s["start"] < own["start"] or s["end"] > own["end"]]:
                raise _cannot_merge(
                    f"The file's period {own['start']} to {own['end']} has only part of the "
                    f"stored one, {wider[0]['start']} to {wider[0]['end']}."
                )
            self.overwrites |= bool(met)
            spans = [span for span in spans if span not in met] + [own]
        self._mixes |= name == "periods" and bool(kept)
        return spans

    def _peaks(self, old: Fields | None, new: Fields | None) -> Fields | None:
        if old is None or new is None or old == new:
            self._mixes |= old is not None and new is None
            return old or new
        stored, sent = validated(Peaks, old), validated(Peaks, new)
        ours, theirs = stored.exposure(), sent.exposure()
        if ours is None or theirs is None:
            raise _cannot_merge("It is not known which years both lists of peaks cover.")
        rule = stored.threshold, stored.separation_days
        if ours.keys() <= theirs.keys() and rule != (sent.threshold, sent.separation_days):
            self.overwrites = True
            return new
        if sent.threshold > stored.threshold or len({rule[1], sent.separation_days} - {None}) > 1:
            apart = " and {@separation_days:{days:g}}" * (rule[1] is not None)
            cause = (
                "The file's peaks, over {sent:figure}, were not chosen as the stored ones were. "
                "Set {@peaks_over:{stored:.15g}}" + apart + "."
            )
            raise _cannot_merge(say(cause, sent=sent.threshold, stored=rule[0], days=rule[1]))
        said = [peak for peak in new["floods"] if peak["value"] >= stored.threshold]
        shared = ours.keys() & theirs.keys()
        was, now = (_peaks_by_year(floods, shared) for floods in (old["floods"], said))
        taken = theirs.keys() - ours.keys()
        for year in shared:
            # Shares that were not stated are only guesses.
            gain = theirs[year] - ours[year] if stored.coverage and sent.coverage else 0
            lost = was[year] - now[year]
            if (gain <= 0 and not now[year] - was[year]) and (gain < 0 or not lost):
                self._equal_years += 1
                continue
            # The first year of a file lacks its start, which is the part that was stored.
            if gain < 0 or (gain > 0 and year == min(theirs) and theirs[year] < _WHOLE_YEAR):
                message = (
                    f"The file has only part of water year {year}, and so has the stored record."
                )
                raise AnalysisError("cannot_merge", f"{message} Send all of that year.", "file")
            if not (lost or gain == 0):
                taken.add(year)
            elif not self._keeps:
                taken.add(year)
                self._changed_years.add(year)
                self.overwrites = True
        self._mixes |= bool(ours.keys() - theirs.keys())
        if not taken:
            return old
        kept = [peak for peak in old["floods"] if year_of_peak(peak) not in taken]
        added = [peak for peak in said if year_of_peak(peak) in taken]
        floods = sorted(kept + added, key=lambda peak: year_of_peak(peak) or 0)
        for smaller in _one_flood(kept, added, stored.separation_days):
            floods = [peak for peak in floods if peak is not smaller]
            self.overwrites |= smaller in kept
        shares = ours | {year: theirs[year] for year in taken}
        coverage = {year: min(share, 1.0) for year, share in sorted(shares.items())}
        years = round(sum(coverage.values()), 4)
        return old | {"floods": floods, "coverage": coverage, "years": years}

    def _units(self, stored: str | None, sent: str | None, agree: bool) -> str | None:
        if not (stored and sent):
            return stored or (sent if agree or not self._mixes else None)
        if same_unit(stored, sent):
            return stored
        if self._mixes:
            message = (
                f"The file's flows are in {sent}, and the stored ones in {stored}. Give them in "
                f"{stored}."
            )
            raise AnalysisError("mixed_units", message + _OR_START_ANEW, "units")
        self.overwrites = True
        return sent

    def _flow_kind(self, old: Fields, new: Fields, agree: bool) -> str | None:
        stored, sent = flow_kind_of(old), flow_kind_of(new)
        if self._replaces or (sent and sent != stored and not (self._mixes or self._keeps)):
            self.overwrites |= stored not in (None, sent)
            return sent if old.get("flow_kind") else new.get("flow_kind")
        return old.get("flow_kind") or (new.get("flow_kind") if agree and not stored else None)

    def _water_year(
        self, stored: WaterYear | None, sent: WaterYear | None, agree: bool
    ) -> WaterYear | None:
        is_proven = agree or not self._mixes
        if not (stored and sent):
            return stored or (sent if is_proven else None)
        if stored.label == sent.label and stored.has_months_of(sent):
            return sent if is_proven and sent.start else stored
        if self._mixes:
            start = ["{@water_year_start:{start}}"] * bool(stored.start)
            options = start + ["{@water_year_label:{label}}"] * (stored.start != 1)
            message = f"The file has {sent.in_words}, and the stored record {stored.in_words}. "
            message += say(f"Set {' and '.join(options)}.", **dict(stored))
            raise AnalysisError("mixed_water_years", message, "water_year_start")
        self.overwrites = True
        return sent

    def _cautions(self, stored: list[Fields], sent: list[Fields]) -> list[Fields]:
        if self._replaces:
            return sent
        kept = [*map(dict, stored)]
        for own in sent:
            alike = [other for other in kept if other["code"] == own["code"]]
            told = {year for other in alike for year in other["years"]}
            if alike and (told >= set(own["years"]) or not all(other["years"] for other in alike)):
                continue
            if same := [other for other in alike if other | {"years": own["years"]} == own]:
                same[0]["years"] = sorted({*same[0]["years"], *own["years"]})
            else:
                kept.append(own)
        return kept[:MOST_CAUTIONS]


def _facts(caution: Fields) -> Caution:
    """Whatever its years, and whichever release worded it."""
    undated: Fields = caution | {"years": []}
    return Caution.model_construct(**undated).as_facts()


def _with_stored_words(sent: Fields, stored: Fields) -> Fields:
    """A caution that an earlier release worded otherwise has not changed."""
    known = [(_facts(own), own) for own in stored.get("cautions", [])]
    cautions = [
        next((old | {"years": new["years"]} for facts, old in known if facts == _facts(new)), new)
        for new in sent.get("cautions", [])
    ]
    return sent | {"cautions": cautions} if cautions else sent


def _year(observation: Any) -> int | None:
    return observation.get("year") if isinstance(observation, dict) else None


def _dated(record: Fields) -> dict[int, Fields]:
    floods = (own for name in _LISTS for own in record.get(name, ()))
    return {own["year"]: own for own in floods if _year(own) is not None}


def _undated(observations: list[Any]) -> list[Any]:
    return [own for own in observations if _year(own) is None]


def _any_gauged(years: set[int], *records: Fields) -> bool:
    periods = [period for record in records for period in record["periods"]]
    return any(not any(p["start"] <= year <= p["end"] for p in periods) for year in years)


def _said(fields: Fields) -> Fields:
    return {name: own for name, own in fields.items() if own is not None}


def _peaks_by_year(floods: list[Fields], years: set[int]) -> dict[int, Counter[float]]:
    found = {year: Counter[float]() for year in years}
    for peak in floods:
        found.get(year_of_peak(peak) or 0, Counter())[peak["value"]] += 1
    return found


def _one_flood(stored: list[Fields], added: list[Fields], days: float | None) -> Iterator[Fields]:
    """The smaller of two peaks that only the end of a file keeps apart."""
    dated = [
        (peak, is_new)
        for is_new, own in enumerate((stored, added))
        for peak in own
        if "date" in peak
    ]
    dated.sort(key=lambda own: own[0]["date"])
    for (first, source), (second, other) in pairwise(dated):
        apart = date.fromisoformat(second["date"]) - date.fromisoformat(first["date"])
        if source != other and apart.days < (days or 0):
            yield min(second, first, key=lambda peak: peak["value"])


def _kinds(record: Fields) -> Iterator[str]:
    """What its flows are, unless they pass for the peaks of whole years."""
    if record.get("peaks"):
        yield "The flows are all the peaks over a threshold."
    cautions = record.get("cautions", [])
    yield from (_facts(own).message for own in cautions if own["code"] in _OTHER_KINDS)
    if (kind := flow_kind_of(record)) not in (None, "peaks"):
        yield f"The flows are {str(kind).replace('_', ' ')}."


def _require_one_kind(stored: Fields, sent: Fields) -> None:
    ours, theirs = (" ".join(sorted(_kinds(record))) for record in (stored, sent))
    if ours != theirs:
        usual = "The flows are taken for annual peaks."
        message = (
            f"The two records hold different flows. Stored: {ours or usual} In the file: "
            f"{theirs or usual}"
        )
        message += say(" If they are alike after all, set {@same_kind:true}.")
        raise AnalysisError("mixed_flow_kinds", message, "same_kind")


def _cannot_merge(cause: str) -> AnalysisError:
    return AnalysisError("cannot_merge", cause + _OR_START_ANEW, "file")
