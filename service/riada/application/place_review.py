"""How many places a publication brings, takes off and moves, and by how much."""

import json
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from heapq import heappush, heappushpop
from statistics import median
from typing import Any, Literal, get_args

from pydantic import Field

from riada.application.moves import Move, has_moved, moves_between, usual_move
from riada.core.schema import Schema, optional
from riada.core.units import factor
from riada.formats.writers.features import floods_in
from riada.store.layers import Selection
from riada.store.place_editions import PlaceEdition, PlaceRow
from riada.store.place_layer import PlaceLayer, ShownPlace
from riada.store.place_sets import Overlay
from riada.store.store import Store

Outcome = Literal["gone", "lost", "moved", "not_fitted", "new", "same"]
_MOST_LISTED = 100


class PlaceMove(Move):
    """With its 100-year flood, or the nearest that it has."""

    place_id: str = Field(description="Its id in the layer `place-floods`.")
    name: str | None = Field(description="The river and the place.")
    units: str | None = Field(description="Of the flood `after`.")


class PlaceChanges(Schema):
    counts: dict[Outcome, int] = Field(
        description="How many places have each outcome, as for stations. Those that are `gone` "
        "leave the map, since this is a new edition of their region that lacks them."
    )
    median_change: float | None = Field(
        description="The median size of the `change` of those that moved, up or down."
    )
    largest: list[PlaceMove] = Field(description=f"The {_MOST_LISTED} largest moves, in order.")
    staying: dict[str, int] = Field(
        description="By the id of an earlier publication of much the same gauges: how many of its "
        "places stay on the map beside these. Withdraw it to take them off."
    )
    refusal: str | None = optional("Why these places cannot be published as the map is now.")


def place_changes(
    store: Store, identifier: str, edition: PlaceEdition, as_of: datetime | None = None
) -> PlaceChanges | None:
    if not edition.count:
        return None
    layer = PlaceLayer(store.engine, as_of)
    with store.engine.connect() as connection:
        overlay = Overlay(connection, identifier, edition, as_of)
    counts, uncovered = Counter[Outcome](), Counter(layer.counts())
    sizes, largest = list[float](), list[tuple[float, str, PlaceMove]]()
    for row, shown in _pairs(edition, layer):
        if shown:
            uncovered[shown.set.publication_id] -= 1
        new = json.loads(row.properties)
        outcome, move = _outcome(json.loads(shown.properties) if shown else {}, new)
        counts[outcome] += 1
        if outcome == "moved" and move.change is not None:
            sizes.append(abs(move.change))
            own = PlaceMove(**dict(move), **{n: new.get(n) for n in ("place_id", "name", "units")})
            push = heappush if len(largest) < _MOST_LISTED else heappushpop
            push(largest, (sizes[-1], row.place_id, own))
    counts["gone"] = sum(uncovered.pop(own.publication_id, 0) for own in overlay.replaced)
    kin = (own.publication_id for own in overlay.kin)
    return PlaceChanges(
        counts={own: counts[own] for own in get_args(Outcome) if counts[own]},
        median_change=median(sizes) if sizes else None,
        largest=[own for *_, own in sorted(largest, reverse=True)],
        staying={key: uncovered[key] for key in kin if uncovered[key]},
        refusal=overlay.refusal,
    )


def _pairs(
    edition: PlaceEdition, layer: PlaceLayer
) -> Iterator[tuple[PlaceRow, ShownPlace | None]]:
    for rows in edition.rows:
        keys = layer.keys(Selection([own.place_id for own in rows]))
        shown = {own.id: own for own in layer.read(keys)}
        yield from ((own, shown.get(own.place_id)) for own in rows)


def _outcome(old: dict[str, Any], new: dict[str, Any]) -> tuple[Outcome, Move]:
    before, after = floods_in(old), floods_in(new)
    if not after:
        return "lost" if before else "not_fitted", Move()
    if not before:
        return "new", Move()
    floods = moves_between(before, after, factor(old.get("units"), new.get("units")))
    moved = has_moved(floods) or old.get("units") != new.get("units")
    return "moved" if moved else "same", usual_move(floods)
