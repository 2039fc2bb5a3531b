"""Many sites with the same options, a chunk at a time from the request to the result."""

import json
import logging
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from riada.analyses.base import DIRECT_WORK, Analysis, Order, Output, Plan, copy_of, object_of
from riada.analyses.batch.compute import failed_entry, fit_sites
from riada.analyses.batch.repeats import Repeat, repeats_among, with_repeats
from riada.analyses.batch.request import BatchOptions, BatchRequest, PackedSite
from riada.analyses.batch.result import Batch, BatchEntry
from riada.analyses.fit.stored_region import with_stored_region
from riada.analyses.fit.work import USUAL_RECORD, fit_work
from riada.core.faults import Fault, validated
from riada.core.schema import held_spellings
from riada.frequency.progress import in_steps
from riada.records.examples import example_record
from riada.records.publishing import refuse_to_publish
from riada.records.sources import Collection, Lookup, lookup_in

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
        shared, parts, *_ = _plan([request], lookup_in({}), each_once=False)
        chunks = in_steps(lambda given: _fit_chunk(shared, json.loads(given)), list(parts))
        entries = [entry.model_copy(update={"origin": None}) for own in chunks for entry in own]
        return Batch(failed_sites=sum(bool(entry.error) for entry in entries), results=entries)

    def copies(self, request: BatchRequest, lookup: Lookup) -> Iterator[str]:
        request = with_stored_region(request, lookup)
        return _copies(_options(request), [request], lookup)

    def go_on(self, copies: Iterator[str], shared: str | None, outputs: list[str]) -> Plan:
        stations: dict[str, str] = {}

        def lookup(_: Collection, ids: Iterable[str]) -> dict[str, str]:
            return {key: stations[form] for key, form in held_spellings(ids, stations).items()}

        def pieces() -> Iterator[BatchRequest | list[str]]:
            for copy in map(json.loads, copies):
                stations.update({k: json.dumps(s) for k, s in copy.get("stations", {}).items()})
                if "sites" in copy["request"]:
                    yield BatchRequest.model_validate(copy["request"])
                elif "entries" in copy:  # Migration 0009 found these in place of their sites.
                    yield copy["entries"]

        whole: list[BatchRequest | list[str]] = []
        for piece in pieces():
            last = whole[-1] if whole else []
            if (
                isinstance(piece, list)
                or isinstance(last, list)
                or _options(last) != _options(piece)
            ):
                whole.append(piece)
            else:
                last.sites.extend(piece.sites)
        return _plan(whole, lookup, each_once=len(whole) == 1)

    def order(
        self, usual: Fields, stations: Mapping[str, tuple[Fields, Fields]], title: str | None
    ) -> Order:
        """Of stored stations, each with options and fields of its own."""
        alike = defaultdict(list)
        for key, (options, site) in stations.items():
            alike[json.dumps(options, sort_keys=True)].append({"station_id": key} | site)
        groups = [validated(BatchRequest, json.loads(o) | {"sites": s}) for o, s in alike.items()]
        copies = partial(_copies, json.dumps(usual), groups)
        return Order(self.name, partial(_plan, groups, usual=usual), title, copies)

    def compute_part(self, shared: str, given: str) -> Output:
        chunk = json.loads(given)
        if made := chunk.get("entries"):
            return Output("\n".join(made), sum("error" in json.loads(line) for line in made))
        entries, repeats = _fit_chunk(shared, chunk), chunk["repeats"]
        lines = map(with_repeats, map(_stored_line, entries), repeats)
        failed = (1 + len(own) for entry, own in zip(entries, repeats, strict=True) if entry.error)
        return Output("\n".join(lines), sum(failed))

    def join(self, shared: str, outputs: Iterator[str]) -> None:
        """It can be too large to hold, so `batch_json` streams it from the outputs."""


BATCH = BatchAnalysis()


def _copies(usual: str, requests: Iterable[BatchRequest], lookup: Lookup) -> Iterator[str]:
    """The usual options, then requests of a few sites each. Each station is copied once."""
    yield copy_of(usual)
    copied: set[str] = set()
    for request in requests:
        options = json.loads(_options(with_stored_region(request, lookup)))
        fields = {name: json.dumps(own) for name, own in options.items()}
        for start in range(0, len(request.sites), _SITES_A_CHUNK):
            some = request.sites[start : start + _SITES_A_CHUNK]
            new = {site.station_id for site in some if site.station_id} - copied
            copied |= new
            sites = f"[{','.join(site.text for site in some)}]"
            yield copy_of(object_of(fields | {"sites": sites}), stations=lookup("stations", new))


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


def _options(request: BatchRequest) -> str:
    return request.model_dump_json(exclude={"sites"}, exclude_unset=True)


def _plan(
    asked: Sequence[BatchRequest | list[str]],
    lookup: Lookup,
    usual: Fields | None = None,
    *,
    each_once: bool = True,
) -> Plan:
    """A part names its options by their place. `usual` is the request of an `Order`."""
    requests = [own if isinstance(own, list) else with_stored_region(own, lookup) for own in asked]

    def parts() -> Iterator[str]:
        before = 0
        for index, request in enumerate(requests):
            if isinstance(request, list):
                yield json.dumps({"entries": request})
                before += len(request)
                continue
            sites: _Sites = [(site, []) for site in request.sites]
            if each_once:
                repeats = repeats_among([site.likeness for site in request.sites])
                sites = [(request.sites[at], own) for at, own in repeats.items()]
            size = min(math.ceil(_WORK_A_CHUNK / fit_work(request, USUAL_RECORD)), _SITES_A_CHUNK)
            yield from _chunks(index, sites, size, lookup, before)
            before += len(sites)

    options = [None if isinstance(own, list) else _options(own) for own in requests]
    return Plan(json.dumps({"request": usual, "options": options}), parts())


def _chunks(options: int, sites: _Sites, size: int, lookup: Lookup, before: int) -> Iterator[str]:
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
                place = f'"options":{options},"first":{before + first}'
                yield f'{{{place},{lists},"repeats":{repeats}}}'
                first, length, texts, stations = start + count, 0, [], {}


def _fit_chunk(shared: str, chunk: dict[str, Any]) -> list[BatchEntry]:
    lookup = lookup_in({"stations": {station["id"]: station for station in chunk["stations"]}})
    options = BatchOptions.model_validate_json(json.loads(shared)["options"][chunk["options"]])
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
