"""How two states of a station differ. Both are as JSON has them, from any release."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, Literal, NamedTuple

from pydantic import Field

from riada.core.faults import Fault
from riada.core.phrases import figure, listed, spans
from riada.core.schema import Schema, optional
from riada.core.titles import title_of

Document = Mapping[str, Any]

_OF_THE_FLOW = ("type", "year", "value", "lower", "upper")
_LONGEST_TEXT = 60
_MOST_YEARS_TOLD = 3
_FAR, _FEWEST_TO_JUDGE_BY = 3, 10


class ChangedYear(Schema):
    year: int = Field(description="As the record names it.")
    before: str = Field(description="Its flood, and what else was known of it, for people.")
    after: str = Field(description="The same afterwards.")


class Difference(Schema):
    """What a change does to a station."""

    summary: str = Field(description="All of it in a line, for people.")
    added: list[int] = Field([], description="The years that it gains, or gains the rest of.")
    changed: list[ChangedYear] = Field([], description="The years that it has otherwise.")
    dropped: list[int] = Field([], description="The years that it loses.")
    undated_added: int = Field(0, description="How many floods with no year it gains.")
    undated_dropped: int = Field(0, description="How many of those it loses.")
    fields: list[str] = Field([], description="What else differs, such as `name` or `periods`.")

    @property
    def only_adds_years(self) -> bool:
        return not (self.changed or self.dropped or self.undated_dropped or self.fields)


class StationChange(Difference):
    """What an import does to one station of the store."""

    station_id: str = Field(description="As it is stored.")
    outcome: Literal["created", "changed", "unchanged", "refused"] = Field(
        description="Only a dry run has `refused`: the same import would then store nothing."
    )
    kept: list[int] = Field(
        [], description="Stored years that stay, though the file has only years around them."
    )
    like: str | None = optional("Of a new station: a stored id that has other leading zeros.")
    error: Fault | None = optional("Why it is refused.")
    etag: str | None = optional("Of the station that was stored before, for If-Match.")


class _Floods(NamedTuple):
    dated: dict[int, str]
    undated: Counter[str]
    #: For peaks: each year's share of data, and its floods.
    covered: dict[int, tuple[float, set[str]]]


def difference(old: Document, new: Document) -> Difference:
    """Of two stations. The first may be empty."""
    before, after = (_floods(own.get("record") or {}, in_words=bool(old)) for own in (old, new))
    completed = {
        year
        for year, (share, floods) in before.covered.items()
        if year in after.covered
        and share < after.covered[year][0]
        and floods <= after.covered[year][1]
    }
    added = sorted(after.dated.keys() - before.dated.keys() | completed)
    dropped = sorted(before.dated.keys() - after.dated.keys())
    changed = [
        ChangedYear(year=year, before=text, after=after.dated[year])
        for year, text in sorted(before.dated.items())
        if after.dated.get(year, text) != text and year not in completed
    ]
    gained, lost = after.undated - before.undated, before.undated - after.undated
    was, now = dict(_facts(old)), dict(_facts(new))
    fields = [name for name in was | now if was.get(name) != now.get(name)]

    moves = [f"{own.year} from {own.before} to {own.after}" for own in changed]
    if len(moves) > _MOST_YEARS_TOLD:
        moves = [spans(own.year for own in changed)]
    moves += [_move(n, was[n], now[n]) for n in fields if n in was and n in now]
    clauses = {
        "Adds": [spans(added), _undated(gained), *(_title(n) for n in fields if n not in was)],
        "Changes": moves,
        "Drops": [spans(dropped), _undated(lost)]
        + [f"{_title(name)} ({_told(name, was[name])})" for name in fields if name not in now],
    }
    said = [f"{verb} {'; '.join(filter(None, own))}." for verb, own in clauses.items() if any(own)]
    said += _far_from_the_rest(old, new, set(added)) if old and added else []
    return Difference(
        summary=" ".join(said) or "Changes no value.",
        added=added,
        changed=changed,
        dropped=dropped,
        undated_added=gained.total(),
        undated_dropped=lost.total(),
        fields=fields,
    )


def record_difference(old: Document, new: Document) -> Difference:
    """Of two stations' or fits' data. No flood changes by what describes it, or by a first unit."""
    alike = dict.fromkeys(("cautions", "water_year", "flow_kind"))
    alike |= {} if old["record"].get("units") else {"units": None}
    return difference(*({"record": own["record"] | alike} for own in (old, new)))


def years_passed_over(stored: Document, sent: Document) -> list[int]:
    """Whoever reads a file again with stricter options may expect these to go."""
    ours, theirs = (_floods(own.get("record") or {}).dated.keys() for own in (stored, sent))
    first, last = min(theirs, default=0), max(theirs, default=0)
    return sorted(year for year in ours - theirs if first < year < last)


def year_of_peak(peak: Document) -> int | None:
    year: int | None = peak.get("year", int(str(peak["date"])[:4]) if "date" in peak else None)
    return year


def flow_text(observation: Document) -> str:
    flows = [
        f"{observation[key]:.15g}" for key in ("value", "lower", "upper") if key in observation
    ]
    bound = {"upper_bound": "below ", "lower_bound": "above "}.get(observation.get("type", ""), "")
    return bound + " to ".join(flows)


def _far_from_the_rest(old: Document, new: Document, added: set[int]) -> Iterator[str]:
    """A file that names no unit may be in another."""
    known, sent = (
        {
            own.get("year"): own["value"]
            for own in station["record"]["observations"]
            if isinstance(own, dict) and own.get("value")
        }
        for station in (old, new)
    )
    if len(known) < _FEWEST_TO_JUDGE_BY:
        return
    least, most = min(known.values()), max(known.values())
    if far := [y for y in added & sent.keys() if not least / _FAR <= sent[y] <= most * _FAR]:
        earlier = f"{figure(least)} to {figure(most)}"
        yield f"Check {spans(far)}: far outside the earlier floods, {earlier}."


def _floods(record: Document, *, in_words: bool = False) -> _Floods:
    """Words are slow to make, and needed only to compare floods."""
    years: defaultdict[int | None, list[str]] = defaultdict(list)
    for name, mark in (("observations", ""), ("left_out", ", left out")):
        for own in record.get(name, ()):
            known = own if isinstance(own, dict) else {"value": own}
            years[known.get("year")].append(_text(known) + mark if in_words else "")
    peaks = record.get("peaks") or {}
    for peak in peaks.get("floods", ()):
        years[year_of_peak(peak)].append(f"a peak of {_text(peak)}")
    undated = Counter(years.pop(None, ()))
    dated = {year: ", ".join(sorted(own)) for year, own in years.items() if year is not None}
    covered = {}
    for year, share in peaks.get("coverage", {}).items():
        covered[int(year)] = share, {*years.get(int(year), ())}
        part = f" in {share:.2%} of the year" * (share < 1)
        dated[int(year)] = dated.get(int(year), "no peak") + part
    return _Floods(dated, undated, covered)


def _text(flood: Document) -> str:
    others = [
        f"{title_of(name)}: {own}"
        for name, own in sorted(flood.items())
        if name not in _OF_THE_FLOW
    ]
    return flow_text(flood) + (f" ({', '.join(others)})" if others else "")


def _facts(station: Document) -> Iterator[tuple[str, Any]]:
    record = station.get("record") or {}
    peaks = record.get("peaks") or {}
    # Their years are in `coverage`, where there is one.
    of_peaks = ("threshold", "separation_days", *["years"] * (not peaks.get("coverage")))
    facts = {**station, **record, **{f"peaks.{name}": peaks.get(name) for name in of_peaks}}
    for name in ("descriptors", "attributes"):
        facts |= {f"{name}.{key}": own for key, own in facts.pop(name, {}).items()}
    for name, value in facts.items():
        told_apart = name in ("id", "record", "observations", "left_out", "peaks")
        if not told_apart and value not in (None, []):
            yield name, value


def _move(name: str, old: Any, new: Any) -> str:
    before, after = _told(name, old), _told(name, new)
    title = _title(name)
    return f"the details of {title}" if before == after else f"{title} from {before} to {after}"


def _title(field: str) -> str:
    """A summary is stored as it is said, so it has plain words for every reader."""
    owner, _, name = field.partition(".")
    if owner == "peaks":
        return f"the peaks' {title_of(name)}"
    return name or title_of(field)  # Descriptors and attributes have the user's own names.


def _told(name: str, value: Any) -> str:
    if name in ("periods", "rating_errors"):
        return listed([_period(own) for own in value], 3)
    if name == "cautions":
        return listed([*dict.fromkeys(title_of(own["code"]) for own in value)], 3)
    text = json.dumps(value, ensure_ascii=False).removesuffix(".0")
    return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…"


def _period(period: Document) -> str:
    threshold = f" over {period['threshold']:.15g}" if "threshold" in period else ""
    return f"{period['start']}-{period['end']}{threshold}"


def _undated(floods: Counter[str]) -> str:
    count = floods.total()
    return f"{count:,} flood{'s' * (count > 1)} with no year" if count else ""
