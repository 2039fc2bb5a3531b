"""Batch jobs, a chunk of sites at a time from the request to the result."""

import json
import logging
import marshal
import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from riada.analyses.batch import BatchEntry, BatchRequest, failed_entry, fit_sites, table_rows
from riada.analyses.faults import Fault
from riada.analyses.fitting.request import FitOptions
from riada.analyses.record import Record
from riada.analyses.station import Site
from riada.analyses.workload import DIRECT_WORK, fit_work
from riada.formats.writers.spreadsheet import csv_lines
from riada.store.jobs import Output
from riada.store.store import Store

_log = logging.getLogger(__name__)

# Chunks depend on the request alone, so the result does not depend on the workers.
_SITES_A_CHUNK = 128
_WORK_A_CHUNK = DIRECT_WORK / 20
_USUAL_RECORD = Record(observations=[1.0] * 50)
_CHARACTERS_A_CHUNK = 500_000
_CHARACTERS_A_WRITE = 65_536


def _pack_record(node: dict[str, Any]) -> dict[str, Any]:
    if isinstance(node.get("record"), dict):
        node["record"] = marshal.dumps(node["record"])
    return node


def read_job_request(body: bytes) -> Any:
    """As `json.loads`, but the records of a batch stay packed: as objects they take far more."""
    job = json.loads(body, object_hook=_pack_record)
    return job if isinstance(job, dict) and job.get("kind") == "batch" else json.loads(body)


class Batches:
    def plan(self, store: Store, request: BatchRequest) -> tuple[str, Iterable[str]]:
        size = min(math.ceil(_WORK_A_CHUNK / fit_work(request, _USUAL_RECORD)), _SITES_A_CHUNK)
        sites = [s.model_dump(mode="json") if isinstance(s, Site) else s for s in request.sites]
        options = request.model_dump_json(exclude={"sites"}, exclude_unset=True)
        return options, _chunks(store, sites, size)

    def compute(self, shared: str, given: str) -> Output:
        chunk = json.loads(given)
        stations = {station["id"]: station for station in chunk["stations"]}
        options = FitOptions.model_validate_json(shared)
        entries = _entries(options, chunk["sites"], stations, chunk["first"])
        lines = "\n".join(entry.model_dump_json() for entry in entries)
        return Output(lines, sum(entry.error is not None for entry in entries))

    def finish(self, store: Store, shared: str, outputs: Iterator[str]) -> None:
        return None


def _chunks(store: Store, sites: list[dict[str, Any]], size: int) -> Iterator[str]:
    for start in range(0, len(sites), size):
        some = sites[start : start + size]
        named = [s if isinstance(s := site.get("station_id"), str) else "" for site in some]
        stored = store.stations.documents(name for name in named if name and name.isprintable())
        first, length = start, 0
        texts: list[str] = []
        stations: list[str] = []
        for count, (site, name) in enumerate(zip(some, named, strict=True), start=1):
            texts.append(json.dumps(site, default=marshal.loads))
            stations += [stored[name]] if name in stored else []
            length += len(texts[-1]) + len(stored.get(name, ""))
            if length > _CHARACTERS_A_CHUNK or count == len(some):
                lists = f'"sites":[{",".join(texts)}],"stations":[{",".join(stations)}]'
                yield f'{{"first":{first},{lists}}}'
                first, length, texts, stations = start + count, 0, [], []


def _entries(
    options: FitOptions, sites: list[Any], stations: Mapping[str, Any], first: int
) -> list[BatchEntry]:
    """Even a fault of ours costs only the site that brings it out."""
    try:
        return fit_sites(options, sites, stations, first)
    except Exception:
        if len(sites) > 1:
            singly = enumerate(sites, start=first)
            return [_entries(options, [site], stations, at)[0] for at, site in singly]
        _log.exception("Site %d of a batch could not be fitted", first)
        message = "The service failed on this site. Its log has the cause."
        fault = Fault(code="internal_error", field="", message=message)
        return [failed_entry(sites[0], first, fault)]


def as_json(failed_sites: int, outputs: Iterable[str]) -> Iterator[str]:
    """A `Batch`."""
    yield f'{{"failed_sites":{failed_sites},"results":['
    for number, lines in enumerate(outputs):
        yield ("," if number else "") + lines.replace("\n", ",")
    yield "]}"


def as_csv(outputs: Iterable[str]) -> Iterator[str]:
    # The mark tells Excel that the ids are UTF-8.
    text = "\ufeff"
    entries = (json.loads(line) for lines in outputs for line in lines.split("\n"))
    for line in csv_lines(table_rows(entries)):
        text += line
        if len(text) > _CHARACTERS_A_WRITE:
            yield text
            text = ""
    yield text
