"""What `riada import --publish` does once the stations are stored."""

import json
import uuid
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, get_args

from riada.analyses.batch import BatchEntry, fit_sites
from riada.analyses.definitions.regional_fit import REGIONAL_FIT
from riada.analyses.fitting.request import FitOptions
from riada.analyses.keys import cache_key
from riada.analyses.published_fits import batch_outcomes
from riada.analyses.quality import FLAGS, NOT_FITTED
from riada.analyses.regional.request import RegionalFitRequest, RegionalMethod
from riada.application.layers import FLOODS, View
from riada.cli.files import checked
from riada.frequency.progress import progress_within
from riada.plots.words import counted
from riada.store.layers import Selection
from riada.store.publications import Publication
from riada.store.publishing import Source, region_source
from riada.store.store import Store

_SITES_A_STEP = 32
_MOST_FAILURES_SHOWN = 20
_ENOUGH_FOR_A_REGION = 10


def is_regional(fitting: dict[str, Any]) -> bool:
    return fitting.get("method") in get_args(RegionalMethod)


def region_request(fitting: dict[str, Any], ids: Sequence[str]) -> RegionalFitRequest:
    """The flags give the seed of a fit by likelihood to its interval, but a region has its own."""
    seed = {"seed": own["seed"]} if "seed" in (own := fitting.get("interval", {})) else {}
    sites = [{"station_id": identifier} for identifier in ids]
    return checked(RegionalFitRequest, fitting | seed | {"sites": sites}, "options")


def fitted_together(store: Store, asked: RegionalFitRequest) -> Source:
    """As POST /v1/regional-fits would."""
    request = REGIONAL_FIT.filled(asked, store.lookup)
    if (document := store.regional_fits.find(key := cache_key(request))) is None:
        document = REGIONAL_FIT.document(request, key)
        store.regional_fits.add(key, request, document)
    return region_source(document)


def fitted_apart(store: Store, fittings: dict[str, dict[str, Any]]) -> Source:
    """As a batch would, except that each station of a .psf file has its own options."""
    return Source(uuid.uuid4().hex, "batch", batch_outcomes(_entries(store, fittings)))


def _entries(store: Store, fittings: dict[str, dict[str, Any]]) -> Iterator[BatchEntry]:
    alike, done = defaultdict(list), 0
    for identifier, fitting in fittings.items():
        alike[json.dumps(fitting)].append({"station_id": identifier})
    for text, sites in alike.items():
        for start in range(0, len(sites), _SITES_A_STEP):
            some = sites[start : start + _SITES_A_STEP]
            with progress_within(done / len(fittings), (done + len(some)) / len(fittings)):
                entries = fit_sites(FitOptions.model_validate_json(text), some, store.lookup, done)
            done += len(some)
            yield from entries


def told(store: Store, publication: Publication) -> Iterator[str]:
    """What the map now shows of it."""
    view = View(store.engine, FLOODS, [("publication_id", publication.id)])
    shown = [feature["properties"] for feature in view.features(Selection())]
    failed = [own for own in shown if own["quality"] == NOT_FITTED]
    for own in failed[:_MOST_FAILURES_SHOWN]:
        yield f"{own['station_id']}: not fitted: {own['quality_reason']}"
    if more := failed[_MOST_FAILURES_SHOWN:]:
        yield f"{len(more):,} more were not fitted. The layer gives each reason."
    for site in publication.left_out:
        yield f"{site.id}: left out: {site.message}"
    counts = Counter(own["quality"] for own in shown)
    flags = ", ".join(f"{counts[own]:,} {own.replace('_', ' ')}" for own in FLAGS if counts[own])
    yield f"Published {counted(len(shown), 'station')}: {flags}."
    if unitless := sum(own["units"] is None for own in shown):
        yield f"{unitless:,} have no unit. Give it with --units, and add --replace."
    if publication.kind == "batch" and len(shown) >= _ENOUGH_FOR_A_REGION:
        yield "Each was fitted alone. On real rivers, --method hierarchical has done better."
    yield f"See them with `riada serve`. To undo this: riada withdraw {publication.id}"
