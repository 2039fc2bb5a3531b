"""What is known to be doubtful in a record, and when that stops being so."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Any, Self

from pydantic import Field

from riada.core.limits import at_most
from riada.core.notices import Notice, kind_of
from riada.core.phrases import runs, spans
from riada.core.schema import Flow, Label, Note, Schema, Year, absent
from riada.core.wording import Text, say

MOST_CAUTIONS = 200


class Caution(Schema):
    """What reading a file found. Every result made from the record repeats it as a warning."""

    code: Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9_]*$", max_length=100)] = Field(
        description="The kind of doubt, such as `regulated_flows`. You may add codes of your own."
    )
    message: Note = Field(description="What was found. It names no option: `advice` does.")
    years: Annotated[list[Year], at_most("max_observations", "years")] = Field(
        [], description="Those concerned; none if it is about the whole record."
    )
    flow: Flow | None = Field(
        None, exclude_if=absent, description="The flow or threshold in doubt, if it is about one."
    )
    advice: Label | None = Field(
        None,
        exclude_if=absent,
        description="The way out, as the name of one of its code's templates in /v1/notices.",
    )
    setting: Label | None = Field(
        None, exclude_if=absent, description="The value that the advice gives to its option."
    )

    def notice(self) -> Notice:
        when = f"{spans(self.years)}: " if self.years else ""
        facts: dict[str, Any] = self.model_dump(include={"years", "flow"}, exclude_defaults=True)
        return Notice(code=self.code, message=when + self.text, values=facts)

    @property
    def text(self) -> Text:
        """What was found, and the way out."""
        own = self.as_facts()
        advice = _advice_of(own.code).get(own.advice or "")
        way_out = " " + say(advice, setting=own.setting or "VALUE") if advice else ""
        return Text(own.message) + way_out

    def as_facts(self) -> Self:
        """Earlier releases stored the advice as the end of the message."""
        if self.advice is None:
            for name, pattern in _stored_advice(self.code):
                if found := pattern.search(self.message):
                    facts = {"message": self.message[: found.start()], "advice": name}
                    return self.model_copy(update=facts | found.groupdict())
        return self


def _advice_of(code: str) -> dict[str, str]:
    templates = kind_of(code).templates
    return {name: own for name, own in templates.items() if name.startswith("advice")}


@lru_cache
def _stored_advice(code: str) -> list[tuple[str, re.Pattern[str]]]:
    patterns = []
    for name, template in _advice_of(code).items():
        words = say(kind_of(code).templates.get(f"former_{name}", template), setting="SETTING")
        pattern = re.escape(f" {words}").replace("SETTING", r"(?P<setting>[\d.e+]{1,20})")
        patterns.append((name, re.compile(rf"{pattern}\Z")))
    return patterns


@dataclass(frozen=True)
class Contents:
    """As much of a record as shows whether a caution's cause is still there."""

    #: The least that each dated flood may be.
    floods: Mapping[int, float]
    #: The first year, the last, and the threshold if it has one.
    periods: Sequence[tuple[int, int, float | None]]
    #: The first and last year of those that hold floods with no year.
    with_undated: Sequence[tuple[int, int]]
    #: As `floods`, of those that are left out. Their cautions wait for them to be put back.
    left_out: Mapping[int, float]


def _observed(caution: Caution, record: Contents) -> Iterable[int]:
    floods = {**record.left_out, **record.floods} if record.left_out else record.floods
    return (y for y in caution.years if y in floods and caution.flow in (None, floods[y]))


def _still_missing(caution: Caution, record: Contents) -> Iterable[int]:
    missing = (year for year in caution.years if year not in record.floods)
    return (y for y in missing if not any(a <= y <= b for a, b in record.with_undated))


def _outside_periods(caution: Caution, record: Contents) -> Iterable[int]:
    observed = _observed(caution, record)
    return (y for y in observed if not any(a <= y <= b for a, b, _ in record.periods))


def _as_assumed(caution: Caution, record: Contents) -> Iterable[int]:
    """Whoever changes a period's years or its threshold has made it their own."""
    unchanged = {(a, b) for a, b, flow in record.periods if caution.flow in (None, flow)}
    return (y for a, b in runs(caution.years) if (a, b) in unchanged for y in range(a, b + 1))


def _still_apart(caution: Caution, record: Contents) -> Iterable[int]:
    """Its `flow` lies between the doubted floods and the others."""
    above = {
        y: flow > (caution.flow or 0) for y, flow in {**record.left_out, **record.floods}.items()
    }
    others = [above[year] for year in above.keys() - {*caution.years}]
    usual = 2 * sum(others) > len(others)
    return (
        year for year in caution.years if year in above and (above[year] != usual or not others)
    )


_OF_FLOODS = (
    *("regulated_flows", "urban_flows", "daily_mean_flows", "uncertain_year", "unknown_code"),
    *("flagged_peaks", "gap_beside_peak", "possible_missing_value"),
    *("largest_of_several", "censored_in_flike", "bounded_peaks"),
)
_OF_GAPS = ("incomplete_years", "large_flood_left_out", "flood_left_out")
#: For each code, the years that it still concerns. Other codes stay as they are.
_CONCERNED: dict[str, Callable[[Caution, Contents], Iterable[int]]] = {
    **dict.fromkeys(_OF_FLOODS, _observed),
    **dict.fromkeys(_OF_GAPS, _still_missing),
    "possible_historical_flood": _outside_periods,
    "period_assumed": _as_assumed,
    "possible_unit_change": _still_apart,
}


def standing(cautions: Iterable[Caution], record: Contents) -> list[Caution]:
    """Those whose cause has not been mended."""

    def concerned(caution: Caution) -> Iterable[int]:
        rule = _CONCERNED.get(caution.code)
        return rule(caution, record) if rule else caution.years

    unmended = (own for own in cautions if not (own.code == "history_not_read" and record.periods))
    return narrowed(unmended, concerned)


def narrowed(
    cautions: Iterable[Caution], years_of: Callable[[Caution], Iterable[int]]
) -> list[Caution]:
    """A caution goes with the last of its years."""
    kept = []
    for caution in cautions:
        if not caution.years:
            kept.append(caution)
        elif years := list(years_of(caution)):
            kept.append(caution.model_copy(update={"years": years}))
    return kept
