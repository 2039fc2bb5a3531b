"""A publication's options and stations, as work on today's records."""

import json
from collections.abc import Iterator
from datetime import datetime
from functools import partial
from typing import Any

from riada.analyses.base import Order
from riada.analyses.batch.definition import BATCH
from riada.analyses.fit.methods import AVERAGE
from riada.analyses.regional_fit.definition import REGIONAL_FIT
from riada.analyses.regional_fit.request import RegionalFitRequest
from riada.application.publishing import publication_of
from riada.core.errors import AnalysisError
from riada.core.faults import validated
from riada.core.moments import as_utc
from riada.frequency.hierarchy.regressors import COORDINATES, SIZE
from riada.records.station import descriptors_of
from riada.store.documents import chunks
from riada.store.errors import NotFoundError
from riada.store.publications import Publication
from riada.store.store import Store

Fields = dict[str, Any]

# The engine from which a hierarchical region could be asked to censor small floods, or not to.
_FIRST_WITH_LOW_OUTLIERS = 4


def refreshed(store: Store, identifier: str) -> Order:
    """What was a station's own, such as its area, is today's. What the request gave it stays."""
    publication = publication_of(store, identifier)
    return (_batch if publication.kind == "batch" else _region)(store, publication)


def _batch(store: Store, publication: Publication) -> Order:
    """Each station has the options of its own fit, since those of a .psf file differ."""
    asked: dict[str, Fields | None] = {
        own.station_id: own.fit_id and _request_of(store, own.fit_id, own.digest)
        for own in store.publications.members(publication.id)
    }
    acts = publication.publishings()
    others = {
        s.station_id for act in acts for s in store.publications.left_out_by(act) if s.station_id
    }
    asked |= dict.fromkeys(sorted(_still_there(store, publication, others - asked.keys())))
    if not asked:
        raise _refusal("None of its stations is stored any more.")
    usual, made_at = _usual_options(store, publication, [own for own in asked.values() if own])
    each = {}
    for key, then in _descriptors_at(store, made_at, [*asked]):
        options = dict(asked[key] or usual)
        area = options.pop("area_km2", None)
        if prior := options.get("prior"):
            given = _not_its_own(prior.get("descriptors", {}), then)
            options["prior"] = prior | {"descriptors": given}
        each[key] = options, _not_its_own({"area_km2": area} if area else {}, then)
    return BATCH.order(usual, each, publication.title)


def _request_of(store: Store, fit_id: str, digest: str) -> Fields:
    options: Fields = (
        json.loads(digest).get("request") or json.loads(store.fits.document(fit_id))["request"]
    )
    return options


def _usual_options(
    store: Store, publication: Publication, of_fits: list[Fields]
) -> tuple[Fields, datetime]:
    """For the stations that got no fit. With when they were asked for."""
    try:
        return json.loads(store.jobs.request(publication.id)), store.jobs.get(
            publication.id
        ).created_at
    except NotFoundError:
        if not of_fits:
            raise _refusal(
                "Its job and all its fits are gone, and its options with them."
            ) from None
    shared = {n: own for n, own in of_fits[0].items() if all(f.get(n) == own for f in of_fits)}
    shared.pop("area_km2", None)
    return shared, publication.published_at


def _region(store: Store, publication: Publication) -> Order:
    if (stored := store.regional_fits.made_from(publication.id)) is None:
        raise _refusal("Its regional fit was deleted, and its options with it.")
    region = json.loads(stored.document)
    options = json.loads(stored.request) if stored.request else _nearest_request(region)
    given = {own["station_id"] or own["id"]: own for own in options["sites"]}
    records = {own["id"]: own.get("record") for own in region["sites"]}
    still_there = _still_there(store, publication, set(given))
    never_stored = {own.id for own in publication.left_out if own.code == "station_not_found"}
    then = dict(_descriptors_at(store, as_utc(stored.created_at), [*still_there]))
    sites = []
    for key, site in given.items():
        if key in still_there:
            own = _not_its_own(site.get("descriptors", {}), then[key])
            sites.append(site | {"station_id": key, "descriptors": own})
        elif key in never_stored and key in records:  # It still informs the others.
            if records[key] is None:
                raise _refusal(f"Its site {key!r} is not stored, and its record was not kept.")
            sites.append(site | {"id": key, "station_id": None, "record": records[key]})
    if len(sites) < 2:
        raise _refusal("Fewer than two of its stations are stored.")
    request = validated(RegionalFitRequest, options | {"sites": sites})
    return Order(REGIONAL_FIT.name, partial(REGIONAL_FIT.plan, request), publication.title)


def _nearest_request(region: Fields) -> Fields:
    """Of a region from before requests were kept: all that its result shows."""
    first, method, interval = region["sites"][0], region["method"], region["interval"]
    sites = [
        {name: own.get(name) for name in ("id", "station_id", "name")}
        | {"descriptors": own.get("descriptors", {}), "upper_limit": _stated_limit(own)}
        for own in region["sites"]
    ]
    sites += [
        {"id": own["id"], "station_id": own["origin"]["station_id"]}
        for own in region["excluded_sites"]
        if own.get("origin")
    ]
    options = {
        "method": method,
        "distribution": region["distribution"],
        "estimator": region["estimator"] if method == "index_flood" else None,
        "return_periods": [row["return_period"] for row in first["quantiles"]],
        "interval": {
            n: interval[n]
            for n in ("method", "level", "replicates", "seed")
            if interval.get(n) is not None
        },
        "ungauged": [{n: own[n] for n in ("id", "descriptors")} for own in region["ungauged"]],
        "descriptors": _descriptors_used(region) or None,
        "seed": (region["homogeneity"] or {}).get("seed", 0),
        "sites": sites,
    }
    if method == "hierarchical" and int(region["engine_version"]) >= _FIRST_WITH_LOW_OUTLIERS:
        found = (own["low_outliers"]["method"] for own in region["sites"] if "low_outliers" in own)
        options["low_outliers"] = next(found, "none")
    if region["distribution"] == AVERAGE and (learned := region.get("learned")):
        options["families"] = [own["distribution"] for own in learned["families"]]
    return options


def _stated_limit(site: Fields) -> Fields | None:
    limit = site.get("upper_limit")
    if not limit or limit["source"] != "request":
        return None
    return {"method": "fixed", "value": limit["value"], "sd": limit.get("sd")}


def _descriptors_used(region: Fields) -> list[str]:
    regression = region["regression"]
    terms = [own["descriptor"] for own in regression["terms"]] if regression else []
    if not (learned := region.get("learned")):
        return terms
    each = (COORDINATES if "knot" in own else [own["name"]] for own in learned["regressors"])
    names = [*dict.fromkeys(name for own in each for name in own if name != SIZE)]
    # Those that a request names serve its ungauged places too.
    return names if not terms or set(terms) == set(names) else []


def _still_there(store: Store, publication: Publication, ids: set[str]) -> set[str]:
    stored = {key for some in chunks(ids) for key in store.lookup("stations", some)}
    return stored - store.versions.begun_anew(publication.published_at, stored)


def _descriptors_at(store: Store, moment: datetime, ids: list[str]) -> Iterator[tuple[str, Fields]]:
    """Today's, of a station that was stored later."""
    for some in chunks(ids):
        documents = store.lookup("stations", some) | store.versions.documents_at(moment, some)
        for key in filter(documents.__contains__, some):
            yield key, descriptors_of(json.loads(documents[key]))


def _not_its_own(given: Fields, of_station: Fields) -> Fields:
    return {name: own for name, own in given.items() if of_station.get(name) != own}


def _refusal(cause: str) -> AnalysisError:
    return AnalysisError(
        "cannot_refresh", f"{cause} Fit the stations anew, and publish that.", "id"
    )
