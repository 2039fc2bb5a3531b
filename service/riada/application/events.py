"""Measured flows, placed on the fits that stand for their stations. Nothing is fitted."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

from riada.analyses.fit.events import Event, Events, MeasuredFlow, StoredCurve, place
from riada.application.layers import standing_fit
from riada.core.chunks import chunks
from riada.core.faults import Fault
from riada.core.phrases import figure
from riada.core.schema import held_spellings
from riada.core.units import converted, factor
from riada.core.wording import Text
from riada.records.flow_kind import OF_LONGER_MEANS
from riada.store.documents import AnyRow
from riada.store.layers import Layer, Selection
from riada.store.store import Store

_STATIONS_AT_ONCE = 200

#: The flows of one station, by their places in the request.
_Flows = Mapping[int, MeasuredFlow]


def events_of(store: Store, measured: Sequence[MeasuredFlow], as_of: datetime | None) -> Events:
    asked: defaultdict[str, dict[int, MeasuredFlow]] = defaultdict(dict)
    for index, own in enumerate(measured):
        asked[own.station_id][index] = own
    floods, stations = (Layer(store.engine, fitted=own, as_of=as_of) for own in (True, False))
    events: dict[int, Event] = {}
    for some in chunks(asked, _STATIONS_AT_ONCE):
        fitted = _rows(floods, some)
        others = _rows(stations, [own for own in some if own not in fitted])
        fits = store.lookup("fits", [row.fit_id for row in fitted.values() if row.fit_id])
        for identifier in some:
            flows, row = asked[identifier], fitted.get(identifier)
            shared = _of_station(row or others.get(identifier)) | _of_standing(row)
            if row and row.fit_id in fits:
                found = _answers(flows, row, StoredCurve.model_validate_json(fits[row.fit_id]))
            else:
                why = _why_no_fit(row, is_stored=bool(shared))
                found = ((index, _refused(index, "station_id", *why)) for index in flows)
            for index, answer in found:
                given = flows[index].model_dump(exclude_none=True)
                events[index] = Event.model_validate({"flow": None} | shared | answer | given)
    return Events(results=[events[index] for index in sorted(events)])


def _rows(layer: Layer, ids: list[str]) -> dict[str, AnyRow]:
    """By each id as it was spelled."""
    rows = {row.id: row for row in layer.rows(Selection(ids))} if ids else {}
    return {identifier: rows[form] for identifier, form in held_spellings(ids, rows).items()}


def _of_station(row: AnyRow | None) -> dict[str, Any]:
    return {name: getattr(row, name) for name in ("name", "longitude", "latitude") if row}


def _of_standing(row: AnyRow | None) -> dict[str, Any]:
    return {n: getattr(row, n) for n in ("fit_id", "publication_id", "marked", "stale") if row}


def _why_no_fit(row: AnyRow | None, *, is_stored: bool) -> tuple[str, str]:
    if not is_stored:
        return "station_not_found", "There is no station with this id. Leading zeros count."
    if row and row.failure:
        return "not_fitted", f"It could not be fitted: {json.loads(row.failure)['message']}"
    if row:
        return "not_fitted", "The fit that was shown was never published, and has been deleted."
    return "not_fitted", "The station has no fit. Fit it, and publish or adopt that."


def _answers(flows: _Flows, row: AnyRow, fit: StoredCurve) -> Iterator[tuple[int, dict[str, Any]]]:
    sound: dict[int, float] = {}
    for index, own in flows.items():
        if refusal := _refusal(own, fit):
            yield index, {"units": fit.units} | _refused(index, *refusal)
        else:
            sound[index] = converted(own.flow or 0.0, factor(own.units, fit.units) or 1)
    if not sound:
        return
    doubts = [*_doubts(row)]
    for index, (numbers, notes) in zip(sound, place([*sound.values()], fit), strict=True):
        unchecked = bool(flows[index].units and not fit.units)
        notes += ["The fit names no unit, so check that it is this one."] * unchecked
        notes += [f"That is {figure(sound[index])} {fit.units}."] * (
            sound[index] != flows[index].flow
        )
        yield index, numbers | {"units": fit.units, "note": " ".join(notes + doubts) or None}


def _refusal(own: MeasuredFlow, fit: StoredCurve) -> tuple[str, str, str] | None:
    """Its field, code and message."""
    if any(row.at for row in fit.quantiles):
        way_out = Text(". Read it at each of their values from /v1/fits/{id}/curve.", plain=".")
        message: str = "The fit has covariates, so a flow has no one return period" + way_out
        return "station_id", "conditional_fit", message
    if own.flow is None:
        return "flow", "missing_field", "There is no flow."
    if own.units and fit.units and not factor(own.units, fit.units):
        message = f"The flow is in {own.units}, but the fit is in {fit.units}. Convert the flow."
        return "units", "mixed_units", message
    return None


def _refused(index: int, field: str, code: str, message: str) -> dict[str, Any]:
    return {"error": Fault(code=code, field=f"flows.{index}.{field}", message=message)}


def _doubts(row: AnyRow) -> Iterator[str]:
    if not row.marked:
        yield "The fit is only the station's latest, and was neither published nor adopted."
    if row.stale:
        yield "The station's record has changed since the fit."
    codes = {notice["code"] for notice in standing_fit(row)["warnings"]}
    if "daily_mean_flows" in codes:
        yield "The fit rests on daily means, so a peak seems rarer on it than it is."
    if codes & {*OF_LONGER_MEANS, "longer_means"}:
        yield "The fit rests on means of several days, so a peak seems rarer on it than it is."
