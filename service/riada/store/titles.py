"""What a list calls a result: its station, or its first few."""

import json
from collections.abc import Sequence
from typing import Any

from riada.analyses.batch.request import PackedSite
from riada.core.phrases import listed
from riada.core.schema import Schema
from riada.records.sources import Lookup

MOST_NAMED = 2
_LONGEST_NAME = 200


def title_of(names: Sequence[str], count: int) -> str | None:
    """Such as "Júcar, Turia and 38 more". `names` are of the first of `count` stations."""
    more = [f"{count - len(names):,} more"] * (count > len(names))
    return listed([*names, *more]) if names else None


def request_title(request: Schema, lookup: Lookup) -> str | None:
    sites: Sequence[Any] = getattr(request, "sites", None) or [request]
    first = (
        json.loads(own.text) if isinstance(own, PackedSite) else vars(own)
        for own in sites[:MOST_NAMED]
    )
    return _title([*first], len(sites), lookup)


def stations_title(ids: Sequence[str], lookup: Lookup) -> str | None:
    return _title([{"station_id": own} for own in ids[:MOST_NAMED]], len(ids), lookup)


def _title(first: list[dict[str, Any]], count: int, lookup: Lookup) -> str | None:
    stored = lookup("stations", filter(None, (_text(own.get("station_id")) for own in first)))
    names = []
    for site in first:
        station = json.loads(stored.get(_text(site.get("station_id")), "{}"))
        known = site.get("name"), station.get("name"), site.get("id"), site.get("station_id")
        names.append(next(filter(None, map(_text, known)), ""))
    return title_of([*filter(None, names)], count)


def _text(value: Any) -> str:
    """A batch's sites are not yet checked."""
    return value[:_LONGEST_NAME] if isinstance(value, str) and value.isprintable() else ""
