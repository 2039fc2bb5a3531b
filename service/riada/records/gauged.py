"""Observations that say no more than a flow and its year, as most do."""

from dataclasses import dataclass
from operator import itemgetter
from typing import Any, Self

from pydantic_core import to_json

from riada.core.schema import LARGEST_YEAR, unchecked_rows
from riada.records.deferred import Columns, filled_in, written_numbers
from riada.records.observations import Exact

# Between these, Python and Pydantic write a float alike, so one text serves hashes and answers.
_LEAST_FLOW, _MOST_IN_ALL = 1e-4, 1e15
_DEFAULTS = dict(Exact(value=0.0))
_TYPE, _YEAR, _VALUE = map(itemgetter, ("type", "year", "value"))


@dataclass(eq=False, repr=False)
class GaugedFlows(Columns):
    """Without `years` they are bare numbers. `typed` is whether each said that it is `exact`."""

    flows: list[float]
    years: list[int] | None = None
    typed: bool = True

    @classmethod
    def of(
        cls, flows: list[Any], years: list[Any] | None = None, typed: bool = True
    ) -> Self | None:
        """None at the least doubt. It refuses nothing: the models do, in their own words."""
        kinds = set(map(type, flows))
        if not kinds or not kinds <= {float, int}:
            return None
        try:
            flows = [*map(float, flows)] if int in kinds else flows.copy()
        except OverflowError:
            return None
        if not (sum(flows) < _MOST_IN_ALL and min(filter(None, flows), default=1) >= _LEAST_FLOW):
            return None
        if years is not None and not (
            set(map(type, years)) == {int}
            and len(set(years)) == len(years)
            and -LARGEST_YEAR <= min(years) <= max(years) <= LARGEST_YEAR
        ):
            return None
        return cls(flows, years, typed)

    @classmethod
    def gathered(cls, items: Any) -> Self | None:
        """From a record's `observations`, as JSON has them."""
        if type(items) is not list:
            return None
        if set(map(type, items)) != {dict}:
            return cls.of(items)
        keys = sum(map(len, items)) / len(items)
        try:
            if keys == 2 or (keys == 3 and set(map(_TYPE, items)) == {"exact"}):
                return cls.of([*map(_VALUE, items)], [*map(_YEAR, items)], keys == 3)
        except (KeyError, TypeError):
            pass
        return None

    def __len__(self) -> int:
        return len(self.flows)

    def models(self) -> list[Any]:
        if self.years is None:
            return self.flows.copy()
        pairs = zip(self.years, self.flows, strict=True)
        rows = [{**_DEFAULTS, "year": year, "value": flow} for year, flow in pairs]
        return unchecked_rows(Exact, rows, {"year", "value", *["type"] * self.typed})

    def documents(self) -> list[Any]:
        if self.years is None:
            return self.flows.copy()
        pairs = zip(self.years, self.flows, strict=True)
        return [{"type": "exact", "year": year, "value": flow} for year, flow in pairs]

    def text(self) -> str:
        if self.years is None:
            return to_json(self.flows).decode()
        return _listed('{"type":"exact","year":?,"value":?}', ",", self.years, self.flows)

    def sorted_text(self) -> str:
        """As `json.dumps` with sorted keys gives the documents."""
        if self.years is None:
            return _listed("?", ", ", self.flows)
        return _listed('{"type": "exact", "value": ?, "year": ?}', ", ", self.flows, self.years)


def _listed(row: str, separator: str, *columns: list[Any]) -> str:
    """A JSON list. `row` has a ? for each column."""
    first, *inner, last = row.split("?")
    between = [f"[{first}", *[*inner, last + separator + first] * len(columns[0])]
    between[-1] = f"{last}]"
    return filled_in(between, *map(written_numbers, columns))
