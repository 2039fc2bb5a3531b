"""A station's or a place's floods, before and after."""

from collections.abc import Mapping
from math import log

from pydantic import Field

from riada.analyses.fit.quality import USUAL_PERIOD
from riada.core.schema import Schema, finite
from riada.core.units import converted

# Another processor may round the same fit otherwise.
_LEAST_MOVE = 1e-6


class Move(Schema):
    """One flood, in the station's unit."""

    return_period: float | None = Field(None, description="In years.")
    before: float | None = Field(None, description="As the map shows it without this result.")
    after: float | None = Field(None, description="As the map shows it with this result.")
    change: float | None = Field(None, description="As a share of `before`: 0.03 is 3% higher.")


def moves_between(
    before: Mapping[float, float], after: Mapping[float, float], times: float | None
) -> list[Move]:
    """Of floods by return period. `times` brings those before to the unit after, if it is known."""
    before = {years: converted(flow, times or 1) for years, flow in before.items()}
    floods = []
    for years in sorted({*before, *after}):
        was, now = before.get(years), after.get(years)
        change = finite(now / was - 1) if was and now is not None else None
        floods.append(Move(return_period=years, before=was, after=now, change=change))
    return floods


def usual_move(floods: list[Move]) -> Move:
    return min(
        floods,
        key=lambda own: (own.change is None, abs(log((own.return_period or 1) / USUAL_PERIOD))),
        default=Move(),
    )


def has_moved(floods: list[Move]) -> bool:
    """Or none can be compared."""
    return all(own.change is None for own in floods) or any(
        abs(own.after - own.before) > _LEAST_MOVE * abs(own.before)
        for own in floods
        if own.before is not None and own.after is not None
    )
