"""Many sites with the same options, a chunk at a time from the request to the result."""

import json
import logging
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from riada.analyses.base import DIRECT_WORK, Analysis, Order, Output, Plan
from riada.analyses.batch.compute import failed_entry, fit_sites
from riada.analyses.batch.repeats import Repeat, repeats_among, with_repeats
from riada.analyses.batch.request import BatchOptions, BatchRequest, PackedSite
from riada.analyses.batch.result import Batch, BatchEntry
from riada.analyses.fit.stored_region import with_stored_region
from riada.analyses.fit.work import USUAL_RECORD, fit_work
from riada.core.faults import Fault, validated
from riada.frequency.progress import in_steps
from riada.records.examples import example_record
from riada.records.publishing import refuse_to_publish
from riada.records.sources import Lookup, lookup_in

_log = logging.getLogger(__name__)

Fields = dict[str, Any]

# Chunks depend on the request alone, so the result does not depend on the workers.
_SITES_A_CHUNK = 128
_WORK_A_CHUNK = DIRECT_WORK / 20
_CHARACTERS_A_CHUNK = 500_000
# The end of a stored line, cut as text since the lines are streamed unparsed.
_ORIGIN = ',"origin":{"station_id":'

_Sites = Sequence[tuple[PackedSite, list[Repeat]]]


class BatchAnalysis(Analysis[BatchRequest, Batch]):
    """Fit many sites, each alone, with the same options."""

    name = "batch"
    request = BatchRequest
    result = Batch
    example = {
        "distribution": "gev",
        "return_periods": [100],
        "sites": [{"id": river, "record": example_record(river)} for river in ("jucar", "turia")],
    }

    def compute(self, request: BatchRequest) -> Batch:
        refuse_to_publish(request)
        shared, parts, *_ = _plan(request, lookup_in({}), [(site, []) for site in request.sites])
        chunks = in_steps(lambda given: _fit_chunk(shared, json.loads(given)), list(parts))
        entries = [entry.model_copy(update={"origin": None}) for own in chunks for entry in own]
        return Batch(failed_sites=sum(bool(entry.error) for entry in entries), results=entries)

    def plan(self, request: BatchRequest, lookup: Lookup) -> Plan:
        repeats = repeats_among([site.likeness for site in request.sites])
        return _plan(request, lookup, [(request.sites[at], own) for at, own in repeats.items()])

    def order(
        self, usual: Fields, stations: Mapping[str, tuple[Fields, Fields]], title: str | None
    ) -> Order:
        """Of stored stations, each with options and fields of its own, which its part holds."""
        alike = defaultdict(list)
        for key, (options, site) in stations.items():
            alike[json.dumps(options, sort_keys=True)].append({"station_id": key} | site)
        groups = [validated(BatchRequest, json.loads(o) | {"sites": s}) for o, s in alike.items()]

        def plan(lookup: Lookup) -> Plan:
            plans = (self.plan(request, lookup) for request in groups)
            parts = (f'{{"options":{own.shared},{part[1:]}' for own in plans for part in own.parts)
            return Plan(json.dumps(usual), parts)

        return Order(self.name, plan, title)

    def compute_part(self, shared: str, given: str) -> Output:
        chunk = json.loads(given)
        entries, repeats = _fit_chunk(shared, chunk), chunk["repeats"]
        lines = map(with_repeats, map(_stored_line, entries), repeats)
        failed = (1 + len(own) for entry, own in zip(entries, repeats, strict=True) if entry.error)
        return Output("\n".join(lines), sum(failed))

    def join(self, shared: str, outputs: Iterator[str]) -> None:
        """It can be too large to hold, so `batch_json` streams it from the outputs."""


BATCH = BatchAnalysis()


def batch_json(failed_sites: int, outputs: Iterable[str]) -> Iterator[str]:
    """A `Batch`."""
    yield f'{{"failed_sites":{failed_sites},"results":['
    for number, lines in enumerate(outputs):
        yield ("," if number else "") + ",".join(map(_without_origin, lines.split("\n")))
    yield "]}"


def _stored_line(entry: BatchEntry) -> str:
    origin = f',"origin":{entry.origin.model_dump_json()}' if entry.origin else ""
    return f"{entry.model_dump_json()[:-1]}{origin}}}"


def _without_origin(line: str) -> str:
    entry, found, _ = line.rpartition(_ORIGIN)
    return entry + "}" if found else line


def _plan(request: BatchRequest, lookup: Lookup, sites: _Sites) -> Plan:
    request = with_stored_region(request, lookup)
    size = min(math.ceil(_WORK_A_CHUNK / fit_work(request, USUAL_RECORD)), _SITES_A_CHUNK)
    options = request.model_dump_json(exclude={"sites"}, exclude_unset=True)
    return Plan(options, _chunks(sites, size, lookup))


def _chunks(sites: _Sites, size: int, lookup: Lookup) -> Iterator[str]:
    for start in range(0, len(sites), size):
        some = sites[start : start + size]
        stored = lookup("stations", [site.station_id for site, _ in some if site.station_id])
        first, length = start, 0
        texts: list[str] = []
        stations: dict[str, None] = {}
        for count, (site, _) in enumerate(some, start=1):
            station = stored.get(site.station_id or "", "")
            texts.append(site.text)
            stations |= {station: None} if station else {}
            length += len(site.text) + len(station)
            if length > _CHARACTERS_A_CHUNK or count == len(some):
                lists = f'"sites":[{",".join(texts)}],"stations":[{",".join(stations)}]'
                repeats = json.dumps([own for _, own in sites[first : start + count]])
                yield f'{{"first":{first},{lists},"repeats":{repeats}}}'
                first, length, texts, stations = start + count, 0, [], {}


def _fit_chunk(shared: str, chunk: dict[str, Any]) -> list[BatchEntry]:
    lookup = lookup_in({"stations": {station["id"]: station for station in chunk["stations"]}})
    options = BatchOptions.model_validate(
        chunk["options"] if "options" in chunk else json.loads(shared)
    )
    return _entries(options, chunk["sites"], lookup, chunk["first"])


def _entries(
    options: BatchOptions, sites: list[Any], lookup: Lookup, first: int
) -> list[BatchEntry]:
    """Even a fault of ours costs only the site that brings it out."""
    try:
        return fit_sites(options, sites, lookup, first)
    except Exception:
        if len(sites) > 1:
            singly = enumerate(sites, start=first)
            return [_entries(options, [site], lookup, at)[0] for at, site in singly]
        _log.exception("Site %d of a batch could not be fitted", first)
        message = "The service failed on this site. Its log has the cause."
        fault = Fault(code="internal_error", field="", message=message)
        return [failed_entry(sites[0], first, fault)]
