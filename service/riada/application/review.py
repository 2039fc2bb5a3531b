"""Which floods a publication moves, by how much, and why."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import Any, Literal, get_args

from pydantic import Field

from riada.analyses.fit.request import FitOptions
from riada.application.moves import Move, has_moved, moves_between, usual_move
from riada.application.place_review import PlaceChanges, place_changes
from riada.application.publishing import source_of
from riada.core.chunks import chunks
from riada.core.moments import as_utc
from riada.core.schema import ENGINE_VERSION, Schema, optional
from riada.core.units import factor
from riada.records.differences import Difference, record_difference
from riada.store.documents import AnyRow
from riada.store.editions import Edition, Entry, prepared
from riada.store.layers import Layer, Selection
from riada.store.place_editions import prepared_places
from riada.store.publications import LeftOut
from riada.store.publishing import ADOPTED_KEPT, FLOOD_KEPT, Placing, kept
from riada.store.register import Act, Choices, is_approved, open_approvals
from riada.store.store import Store

#: In the order in which a reviewer should see them.
Outcome = Literal["lost", "moved", "kept", "left_out", "not_fitted", "new", "same"]
Cause = Literal["record", "descriptors", "region", "options", "engine"]

_STATIONS_A_CHUNK = 200
_ALL_TAKEN = Choices(replace_adopted=True, clear_unfitted=True)
_OWN = ("record", "descriptors")
# The area counts as a descriptor.
_MOVES_NO_CURVE: dict[str, Any] = dict.fromkeys(("return_periods", "flows", "area_km2"), True)


class StationMove(Move):
    """With its 100-year flood, or the nearest that it has."""

    station_id: str | None = Field(description="Or the id of a site that is not stored.")
    name: str | None = Field(None, description="The river and the gauge.")
    units: str | None = Field(None, description="Of the floods `after`.")
    outcome: Outcome = Field(
        description="`new` had no floods, `lost` will have none, and `not_fitted` has none either "
        "way. `kept` and `left_out` do not take this result."
    )
    code: str | None = Field(None, description="Why it has no fit, or does not take this one.")
    message: str | None = Field(None, description="The same, for people.")
    causes: list[Cause] = Field(
        [],
        description="What differs from the fit before: its own `record` or `descriptors`, the "
        "other stations of its `region`, the `options`, or the `engine`.",
    )
    record: Difference | None = Field(None, description="How its record differs, if it does.")
    floods: list[Move] = Field([], description="One for each return period, before or after.")


class Review(Schema):
    id: str = Field(description="Under which it is, or would be, published.")
    made_by: str | None = Field(description="Who asked for the result. They cannot approve it.")
    needs_approval: bool = Field(description="It cannot be published so until someone approves.")
    approvals: list[Act] = Field(description="Those that have not been used.")
    counts: dict[Outcome, int] = Field(description="How many stations have each outcome.")
    stations: list[StationMove] = Field(description="Lost floods first, then the largest moves.")
    places: PlaceChanges | None = optional("Of a region that has places.")


def review(store: Store, identifier: str, choices: Choices) -> Review:
    source = source_of(store, identifier)
    publication = store.publications.find(source.id)
    needs_approval, places = False, None
    if publication and publication.withdrawn_at is None:
        act = publication.publishings()[-1]
        entries = map(Entry.of_member, store.publications.members(source.id, act.made_at))
        before = act.made_at - timedelta(microseconds=1)
        comparison = _Comparison(store, _ALL_TAKEN, before, versioned=act.made_by is not None)
        moves = comparison.moves(
            chunks(entries, _STATIONS_A_CHUNK), store.publications.left_out_by(act)
        )
        if act.places:
            with prepared_places(source.places) as own:
                places = place_changes(store, source.id, own, before)
    else:
        with prepared(store, source) as edition:
            moves = _Comparison(store, choices).moves(edition.chunks(), edition.left_out)
            places = place_changes(store, source.id, edition.places)
            needs_approval = store.require_approval and not _is_approved(store, edition, choices)
    order: tuple[str, ...] = get_args(Outcome)
    moves.sort(key=lambda own: (order.index(own.outcome), -abs(own.change or 0)))
    with store.engine.connect() as connection:
        approvals = open_approvals(connection, source.id)
    return Review(
        id=source.id,
        made_by=source.author,
        needs_approval=needs_approval,
        approvals=approvals,
        counts=Counter(own.outcome for own in moves),
        stations=moves,
        places=places,
    )


def _is_approved(store: Store, edition: Edition, choices: Choices) -> bool:
    with store.engine.connect() as connection:
        scope = Placing(connection, edition, choices).scope
        approvals = open_approvals(connection, edition.source.id, scope)
    return is_approved(approvals, edition.source.author, choices)


def review_rows(found: Review) -> Iterator[list[object]]:
    shared = ("station_id", "name", "outcome", "units")
    yield [*shared, *Move.model_fields, "causes", "record", "message"]
    for own in found.stations:
        why = [" ".join(own.causes), own.record and own.record.summary, own.message]
        for flood in own.floods or [Move()]:
            yield [*(getattr(own, name) for name in shared), *dict(flood).values(), *why]


class _Comparison:
    """With the map as it is, or as it was: unless `versioned`, before versions were kept."""

    def __init__(
        self,
        store: Store,
        choices: Choices,
        as_of: datetime | None = None,
        *,
        versioned: bool = True,
    ) -> None:
        self._versioned = versioned
        self._store, self._choices, self._as_of = store, choices, as_of
        #: The stations that had a region's floods, get another's, and have moved.
        self._pooled: list[StationMove] = []
        self._sizes_differ = False

    def moves(self, entries: Iterable[list[Entry]], left_out: list[LeftOut]) -> list[StationMove]:
        moves = []
        for some in entries:
            ids = [own.station_id for own in some]
            names = Layer(self._store.engine, fitted=False, as_of=self._as_of).names(ids)
            shown = self._shown(ids)
            redescribed = self._store.versions.redescribed(ids, self._as_of)
            for entry in some:
                key = entry.station_id
                moves.append(
                    self._move(entry, names.get(key), shown.get(key), redescribed.get(key))
                )
        self._blame_region(moves)
        for sites in chunks(left_out, _STATIONS_A_CHUNK):
            shown = self._shown([own.station_id for own in sites if own.station_id])
            moves += [_unmoved(own, shown.get(own.station_id or "")) for own in sites]
        return moves

    def _shown(self, ids: list[str]) -> dict[str, AnyRow]:
        layer = Layer(self._store.engine, fitted=True, as_of=self._as_of)
        return {row.id: row for row in layer.rows(Selection(ids))}

    def _move(
        self, entry: Entry, name: str | None, shown: AnyRow | None, redescribed: datetime | None
    ) -> StationMove:
        if why := kept(entry, shown, self._choices):
            return _unmoved(why, shown)
        old, new = _fit_in(shown), _fit_in(entry)
        facts: dict[str, Any] = {"station_id": entry.station_id, "name": name} | _floods(old, new)
        if new is None:
            failure = json.loads(entry.failure or "{}")
            return StationMove(outcome="lost" if old else "not_fitted", **facts, **failure)
        if old is None or shown is None:
            return StationMove(outcome="new", **facts)
        record = self._record_difference(entry, shown)
        found: dict[Cause, object] = {
            "record": record,
            "descriptors": _uses_descriptors(new)
            and redescribed
            and as_utc(redescribed) > as_utc(shown.shown_since),
            "options": self._options(old, shown.fit_id) != self._options(new, entry.fit_id),
            "engine": self._whole(old, shown.fit_id)["engine_version"]
            != self._whole(new, entry.fit_id)["engine_version"],
        }
        moved = has_moved(facts["floods"]) or old["units"] != new["units"]
        causes = [cause for cause, holds in found.items() if holds]
        move = StationMove(
            outcome="moved" if moved else "same", causes=causes, record=record, **facts
        )
        if moved and "region" in old and "region" in new:
            self._pooled.append(move)
            self._sizes_differ |= old["region"]["sites"] != new["region"]["sites"]
        return move

    def _record_difference(self, entry: Entry, shown: AnyRow) -> Difference | None:
        station = json.loads(shown.station)
        fitted = shown.stale_fit if self._versioned else self._store.fits.document(shown.fit_id)
        old = json.loads(fitted) if fitted else station
        # A publication that is put back may be of an earlier record.
        is_current = entry.record_hash == shown.record_hash
        new = station if is_current else json.loads(self._store.fits.document(entry.fit_id or ""))
        found = record_difference(old, new)
        return found if found.added or found.undated_added or not found.only_adds_years else None

    def _whole(self, fit: dict[str, Any], identifier: str | None) -> dict[str, Any]:
        """Older digests lack the request and the engine."""
        if "request" not in fit or "engine_version" not in fit:
            fit |= json.loads(self._store.fits.find(identifier or "") or "{}")
        return {"request": {}, "engine_version": ENGINE_VERSION} | fit

    def _options(self, fit: dict[str, Any], identifier: str | None) -> Any:
        model = fit["distribution"], fit["method"]
        if "region" in fit:
            return model
        # Releases differ in which defaults they write.
        options = FitOptions.model_validate(self._whole(fit, identifier)["request"])
        ignored = _MOVES_NO_CURVE | {"prior": {"descriptors", "region"}}
        asked = options.model_dump(exclude_defaults=True, exclude=ignored)
        return model, {name: own for name, own in asked.items() if own}

    def _blame_region(self, moves: list[StationMove]) -> None:
        """A station's region has changed if another of its stations has, or nothing else has."""
        news = sum(own.outcome == "new" or _has_own_news(own) for own in moves)
        for own in self._pooled:
            if self._sizes_differ or news > _has_own_news(own) or not own.causes:
                own.causes.insert(sum(cause in _OWN for cause in own.causes), "region")


def _has_own_news(move: StationMove) -> bool:
    return any(cause in _OWN for cause in move.causes)


def _uses_descriptors(fit: dict[str, Any]) -> bool:
    return (
        fit["distribution"] == "average"
        or fit["method"] == "hierarchical"
        or bool((fit.get("request", {}).get("prior") or {}).get("descriptors"))
    )


def _fit_in(row: Entry | AnyRow | None) -> dict[str, Any] | None:
    return json.loads(row.digest) if row and row.digest else None


def _floods(old: dict[str, Any] | None, new: dict[str, Any] | None) -> dict[str, Any]:
    """The fields of a `StationMove`. Floods that depend on covariates are not mapped."""
    before, after = (
        {
            row["return_period"]: row["value"]
            for row in (fit or {}).get("quantiles", ())
            if not row.get("at")
        }
        for fit in (old, new)
    )
    floods = moves_between(before, after, factor(old["units"], new["units"]) if old and new else 1)
    return dict(usual_move(floods)) | {"floods": floods, "units": (new or old or {}).get("units")}


def _unmoved(site: LeftOut, shown: AnyRow | None) -> StationMove:
    fit = _fit_in(shown)
    return StationMove(
        station_id=site.station_id or site.id,
        name=shown and shown.name,
        outcome="kept" if site.code in (ADOPTED_KEPT, FLOOD_KEPT) else "left_out",
        code=site.code,
        message=site.message,
        **_floods(fit, fit),
    )
