"""USGS codes leave the notes, records get their new hashes, and jobs keep their requests.

Nothing is imported from Riada, since a migration must never change. One document is held at a time.
"""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Iterator
from copy import deepcopy
from itertools import count, groupby, islice
from operator import itemgetter
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"

Fields = dict[str, Any]

_AS_READ = re.compile(r"USGS code (\w{1,200}(?:,\w{1,200}){0,249})(?:\. (.*))?", re.DOTALL)
# How `exclude_regulated` found codes until now, anywhere in a note.
_AS_MATCHED = re.compile(r"USGS code ([\w,]+)")
# Inside a JSON string the quotes are escaped, so no user's text can match.
_ORIGIN_HASH = re.compile(r'(?<="record_hash":")[0-9a-f]{32}')
_DEFAULTS = {
    "observations": [],
    "periods": [],
    "rating_errors": [],
    "coverage": {},
    "type": "exact",
    "undated_exceedances": 0,
}
_UNFINISHED = "status IN ('accepted', 'running')"
_ROWS_AT_ONCE, _SITES_A_LINE = 500, 128
_NOT_RESUMED = {
    "code": "job_not_resumed",
    "field": "",
    "message": "The service was upgraded before this job ended, and the earlier release had not "
    "kept its whole request. Send the job again.",
}


def upgrade() -> None:
    op.drop_column("fits", "requested_at")
    op.add_column("jobs", sa.Column("planned_by", sa.String(32)))
    op.create_table(
        "rehashed",
        sa.Column("old_hash", sa.String(32), primary_key=True),
        sa.Column("new_hash", sa.String(32), nullable=False),
        # The years that `exclude_regulated` took from notes that are no codes, as JSON.
        sa.Column("misread", sa.Text, nullable=False),
    )
    _upgrade_stations()
    _upgrade_fits()
    _upgrade_regions()
    _upgrade_jobs()
    # A hash of a record that is stored nowhere stays. It equals no station's, before or after.
    for table in ("stations", "station_versions", "fits", "adoptions"):
        _run(
            f"UPDATE {table} SET record_hash = (SELECT new_hash FROM rehashed WHERE old_hash = "
            "record_hash) WHERE record_hash IN (SELECT old_hash FROM rehashed)"
        )
    op.drop_table("rehashed")
    _queue_by_caller()


def _run(statement: str, **values: Any) -> sa.CursorResult[Any]:
    return op.get_bind().execute(sa.text(statement), values)


def _rows(table: str, key: str, columns: str, where: str = "1 = 1", **values: Any) -> Iterator[Any]:
    """No cursor stays open, so the caller may write."""
    after, last = "", None
    query = f"SELECT {key} FROM {table} WHERE {where} {{}} ORDER BY {key} LIMIT {_ROWS_AT_ONCE}"
    one = f"SELECT {key}, {columns} FROM {table} WHERE {where} AND {key} = :own"
    while keys := _run(query.format(after), last=last, **values).scalars().all():
        yield from (_run(one, own=own, **values).one() for own in keys)
        after, last = f"AND {key} > :last", keys[-1]


def _write(table: str, which: Fields, **texts: str) -> None:
    changes = ", ".join(f"{name} = :{name}" for name in texts)
    where = " AND ".join(f"{name} = :{name}" for name in which)
    _run(f"UPDATE {table} SET {changes} WHERE {where}", **which, **texts)


def _text(document: Any) -> str:
    return json.dumps(document, ensure_ascii=False, separators=(",", ":"))


def _objects(node: Any) -> Iterator[Fields]:
    """All the objects in a JSON document. A batch's sites may have any shape."""
    waiting = [node]
    while waiting:
        if isinstance(own := waiting.pop(), dict):
            yield own
            waiting += own.values()
        elif isinstance(own, list):
            waiting += own


# Codes


def _move_codes(document: Any) -> Any:
    """In every record that it holds."""
    for owner in _objects(document):
        for name in ("observations", "left_out"):
            for flood in owner[name] if isinstance(owner.get(name), list) else ():
                note = flood.get("note") if isinstance(flood, dict) else None
                if isinstance(note, str) and (read := _AS_READ.fullmatch(note)):
                    del flood["note"]
                    flood |= {"codes": read[1].split(",")} | ({"note": read[2]} if read[2] else {})
    return document


def _misread(record: Fields) -> list[tuple[Fields, list[str]]]:
    """The floods that only a user's own words made regulated, with the codes that were seen."""
    return [
        (flood, codes)
        for flood in record.get("observations", ())
        if isinstance(flood, dict) and flood.get("year") is not None and "codes" not in flood
        if (found := _AS_MATCHED.search(flood.get("note") or ""))
        if {"6", "C"} & {*(codes := [*filter(None, found[1].split(","))])}
    ]


def _misread_years(record: Fields) -> list[int] | None:
    """None where the record cannot have years excluded by name, since some floods have none."""
    years = [flood["year"] for flood, _ in _misread(record)]
    floods = record.get("observations", ())
    dated = all(isinstance(own, dict) and own.get("year") is not None for own in floods)
    return years if not years or (dated and not record.get("peaks")) else None


def _regulated_choices(result: Any) -> list[Fields]:
    return [own for own in _objects(result) if own.get("exclude_regulated") is True]


def _exclude(result: Any, years: list[int]) -> None:
    for choice in _regulated_choices(result) if years else ():
        choice["exclude"] = sorted({*choice.get("exclude", ()), *years})


def _upgraded_result(result: Any) -> Any:
    """It goes on using the very years that it did."""
    for owner in _objects(_move_codes(result)):
        if isinstance(record := owner.get("record"), dict) and _regulated_choices(owner):
            if (years := _misread_years(record)) is not None:
                _exclude(owner, years)
            else:  # Only this result's own copy of the record is marked.
                for flood, codes in _misread(record):
                    flood["codes"] = codes
    return result


# Hashes


def _said(fields: Any) -> Any:
    """A record or a part of it, without defaults. Covariates are named by users."""
    if isinstance(fields, list):
        return [*map(_said, fields)]
    if not isinstance(fields, dict):
        return fields
    return {
        name: own if name == "covariates" else _said(own)
        for name, own in fields.items()
        if own is not None and own != _DEFAULTS.get(name)
    }


def _rehash(old_hash: str, record: Fields) -> None:
    """Its codes have been moved. The first record that is met under a hash counts."""
    data = _said({n: own for n, own in record.items() if n not in ("cautions", "left_out")})
    _run(
        "INSERT INTO rehashed VALUES (:old, :new, :misread) ON CONFLICT DO NOTHING",
        old=old_hash,
        new=hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:32],
        misread=json.dumps(_misread_years(record)),
    )


def _rehashed(old_hash: str) -> Any:
    query = "SELECT new_hash, misread FROM rehashed WHERE old_hash = :old"
    return _run(query, old=old_hash).first()


def _with_new_origins(text: str) -> str:
    return _ORIGIN_HASH.sub(lambda old: (_rehashed(old[0]) or old)[0], text)


def _upgrade_stations() -> None:
    for table, key in (("station_versions", "sequence"), ("stations", "id")):
        known = "record_hash IN (SELECT old_hash FROM rehashed)"
        for own, old_hash, text, is_known in _rows(table, key, f"record_hash, document, {known}"):
            if (has_codes := "USGS code " in text) or not is_known:
                station = _move_codes(json.loads(text)) if has_codes else json.loads(text)
                _rehash(old_hash, station["record"])
                if has_codes:
                    _write(table, {key: own}, document=_text(station))


def _upgrade_fits() -> None:
    for row in _rows("fits", "id", "record_hash, document, digest"):
        if not _rehashed(row.record_hash) and (record := json.loads(row.document).get("record")):
            _rehash(row.record_hash, _move_codes(record))
        if "USGS code " in row.document:
            fit = _upgraded_result(json.loads(row.document))
            _write("fits", {"id": row.id}, document=_text(fit))
            if "request" in (digest := json.loads(row.digest or "{}")):
                digest["request"] = fit["request"]
                _write("fits", {"id": row.id}, digest=json.dumps(digest))


# Regions


def _upgrade_regions() -> None:
    for row in _rows("regional_fits", "id", "document, request"):
        region = _move_codes(json.loads(row.document))
        sites = [site for site in region["sites"] if site.get("origin")]
        for site in sites:
            if site.get("record"):
                _rehash(site["origin"]["record_hash"], site["record"])
        if sites and row.request is None:  # One with no origins cannot be published.
            _write("regional_fits", {"id": row.id}, request=_text(_nearest_request(region)))
        _write("regional_fits", {"id": row.id}, document=_with_new_origins(_text(region)))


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
    # From engine 4, such a region could be asked to censor small floods, or not to.
    if method == "hierarchical" and int(region["engine_version"]) >= 4:
        found = (own["low_outliers"]["method"] for own in region["sites"] if "low_outliers" in own)
        options["low_outliers"] = next(found, "none")
    if region["distribution"] == "average" and (learned := region.get("learned")):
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
    place = ["longitude", "latitude"]
    each = (place if "knot" in own else [own["name"]] for own in learned["regressors"])
    names = [*dict.fromkeys(name for own in each for name in own if name != "median flood")]
    # Those that a request names serve its ungauged places too.
    return names if not terms or set(terms) == set(names) else []


# Jobs


def _upgrade_jobs() -> None:
    for job in _rows("jobs", "id", f"kind, {_UNFINISHED} AS unfinished"):
        this = {"id": job.id}
        query = "SELECT request, result FROM job_documents WHERE id = :id"
        documents: Any = _run(query, **this).first()
        request, result = documents or (None, None)
        if request and job.kind != "import":
            _write("job_documents", this, request=_text(_copy(job.kind, json.loads(request))))
        if result and "USGS code " in result:
            result = _text(_upgraded_result(json.loads(result)))
            _write("job_documents", this, result=result)
        if result and job.kind == "regional_fit":
            _write("job_documents", this, result=_with_new_origins(result))
        if request and job.unfinished:
            _set_back(job.id, job.kind, request)
        for part in _rows("job_parts", "number", "output", "job_id = :id AND output <> ''", **this):
            lines = "\n".join(map(_upgraded_entry, part.output.split("\n")))
            if lines != part.output:
                _write("job_parts", {"job_id": job.id, "number": part.number}, output=lines)


def _copy(kind: str, shared: Fields) -> Fields:
    """The one form: the `request`, beside the documents that it names."""
    if kind in ("batch", "simulation", "hindcast"):
        shared = {"request": shared.get("options", shared)}
    if kind == "regional_fit":  # The default when jobs did not yet name their method.
        shared["request"].setdefault("method", "frances")
    _upgraded_result(shared.get("fits"))
    _move_codes(shared)
    return shared


def _upgraded_entry(line: str) -> str:
    """Of a batch. It may start with its repeats and a tab. Its fit has no record."""
    if '"exclude_regulated":true' in line:
        repeats, tab, text = line.rpartition("\t")
        entry = json.loads(text)
        if entry.get("origin") and (known := _rehashed(entry["origin"]["record_hash"])):
            if (years := json.loads(known.misread)) is None:
                del entry["origin"]  # Published, it would be drawn with other years than it used.
            _exclude(entry, years or [])
            line = repeats + tab + _text(entry)
    return _with_new_origins(line)


def _set_back(job_id: str, kind: str, shared: str) -> None:
    """To its start. The sites of a batch and of a hindcast were only in the inputs of its parts."""
    if kind == "batch":
        for number, copy in enumerate(_batch_copies(job_id, json.loads(shared))):
            line = f"{json.dumps(_move_codes(copy))}\n".encode()
            insert = "INSERT INTO job_files VALUES (:id, 0, :number, :line)"
            _run(insert, id=job_id, number=number, line=line)
    elif kind == "hindcast" and (request := _hindcast_request(job_id, json.loads(shared))):
        _write("job_documents", {"id": job_id}, request=_text(_move_codes({"request": request})))
    elif kind == "hindcast":
        ending = "status = 'failed', error = :error, finished_at = CURRENT_TIMESTAMP"
        _run(f"UPDATE jobs SET {ending} WHERE id = :id", id=job_id, error=_text(_NOT_RESUMED))
        _run(
            "UPDATE holdings SET since = CURRENT_TIMESTAMP, size = :size WHERE id = :id",
            id=job_id,
            size=len(shared),
        )
    _run("DELETE FROM job_parts WHERE job_id = :id", id=job_id)
    _run("UPDATE job_documents SET stage = NULL WHERE id = :id", id=job_id)


def _batch_copies(job_id: str, options: Fields) -> Iterator[Fields]:
    """The sites as they were sent, a few at a time, with each station where it is first named.

    A part that is done has lost its sites, so its entries stand for them.
    """
    due: dict[int, tuple[bool, Fields]] = {}
    copied: set[str] = set()
    position = 0

    def as_asked(items: list[tuple[Fields, list[Any]]], done: bool) -> Iterator[Any]:
        nonlocal position
        for item, repeats in items:
            yield done, _placed(item, position) if done else item
            for at, names in repeats:
                due[at] = done, (_renamed_entry if done else _renamed_site)(item, names or ())
            while (position := position + 1) in due:
                is_done, repeat = due.pop(position)
                yield is_done, _placed(repeat, position) if is_done else repeat

    for part in _rows("job_parts", "number", "input, output", "job_id = :id", id=job_id):
        chunk = json.loads(part.input or "{}")
        stations = {own["id"]: own for own in chunk.get("stations", ()) if own["id"] not in copied}
        copied |= stations.keys()
        if chunk:
            repeats = chunk.get("repeats") or [[]] * len(chunk["sites"])
            items = [*zip(chunk["sites"], repeats, strict=True)]
        else:
            lines = (_upgraded_entry(line).rpartition("\t") for line in part.output.split("\n"))
            items = [(json.loads(entry), json.loads(own or "[]")) for own, _, entry in lines]
        for done, run in groupby(as_asked(items, not chunk), itemgetter(0)):
            while some := [item for _, item in islice(run, _SITES_A_LINE)]:
                request = chunk.get("options", options) | {"sites": some}
                entries = {"request": {}, "entries": [*map(_text, some)]}
                yield entries if done else {"request": request, "stations": stations}
                stations = stations if done else {}


def _renamed_site(site: Fields, names: Any) -> Fields:
    named = zip(("id", "name"), names, strict=False)
    return site | {field: own for field, own in named if own is not None}


def _renamed_entry(entry: Fields, names: Any) -> Fields:
    copy: Fields = deepcopy(entry)
    owners = (copy, copy.get("fit"), copy.get("origin"))
    for owner, field, own in zip(owners, ("id", "name", "station_id"), names, strict=False):
        if owner is not None and own is not None:
            owner[field] = own
    return copy


def _placed(entry: Fields, position: int) -> Fields:
    if not (error := entry.get("error")):
        return entry
    field = re.sub(r"^request\.sites\.\d+", f"request.sites.{position}", error["field"])
    return entry | {"error": error | {"field": field}}


def _hindcast_request(job_id: str, shared: Fields) -> Fields | None:
    """Of the sites that take part. None if the parts that are left do not show them exactly.

    A trial has a site's record of the years to fit on, and the bare flows of its other years.
    """
    sites: dict[str, Fields] = {}
    floods: defaultdict[str, Fields] = defaultdict(dict)
    is_begun, is_plain = False, True
    for part in _rows("job_parts", "number", "input", "job_id = :id", id=job_id):
        is_begun |= part.input is None
        for trial in json.loads(part.input or "{}").get("trials", ()):
            record = trial["site"]["record"]
            whole = sites.setdefault(key := trial["site"]["id"], trial["site"])["record"]
            ratings = whole.setdefault("rating_errors", [])
            ratings += [own for own in record.get("rating_errors", ()) if own not in ratings]
            tested = dict(zip(trial["test_years"], trial["test_flows"], strict=True))
            if all(isinstance(own, dict) and "year" in own for own in record["observations"]):
                bare: Any = {year: {"year": year, "value": flow} for year, flow in tested.items()}
                floods[key] = bare | floods[key] | {o["year"]: o for o in record["observations"]}
                is_plain &= not any({"error", "population"} & {*o} for o in record["observations"])
            elif all(isinstance(own, float) for own in record["observations"]):
                places: Any = (n for n in count() if n not in tested)  # They stand for the years.
                floods[key] = tested | dict(zip(places, record["observations"], strict=False))
            else:
                return None
    design = shared["design"]
    is_plain &= all(own["code"] != "censored_years_left_out" for own in design["warnings"])
    if len(sites) < design["sites"] or (is_begun and not is_plain):
        return None
    for key, site in sites.items():
        site["record"]["observations"] = [own for _, own in sorted(floods[key].items())]
    settled = {name: design.get(name) for name in ("min_training_years", "last_training_year")}
    request: Fields = shared["options"] | settled | {"sites": [*sites.values()]}
    return request


def _queue_by_caller() -> None:
    """The first releases left their jobs in a queue with no partitions, which nobody now serves."""
    connection = op.get_bind()
    schema = None if connection.dialect.name == "sqlite" else "dbos"
    if sa.inspect(connection).has_table("workflow_status", schema):
        _run(
            f"UPDATE {schema or 'main'}.workflow_status SET queue_name = 'jobs-by-caller', "
            "queue_partition_key = 'earlier release' WHERE queue_name = 'jobs'"
        )
