"""Holds what a service has stored against the soak's ledger, and against undisturbed results."""

import json
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache

import riada
from benchmarks.soak_findings import Auditor, Finding, differences, sound
from benchmarks.soak_load import PUBLISHED, Asked, Import, Ledger, StationWrites
from benchmarks.soak_requests import Document
from benchmarks.soak_shared_audit import REFRESH, SharedAudit


def undisturbed(kind: str, request: Document) -> Document:
    return _computed(kind, json.dumps({k: v for k, v in request.items() if k != "publish"}))


@lru_cache(maxsize=32)
def _computed(kind: str, request: str) -> Document:
    return json.loads(riada.run(kind, json.loads(request)).model_dump_json())


def _floods(station: Document | None) -> list[tuple[int, float]] | None:
    return station and [(own["year"], own["value"]) for own in station["record"]["observations"]]


class Audit(Auditor):
    def findings(self, ledger: Ledger) -> Iterator[Finding]:
        """One for each station, import, fit and job, once the jobs have had time to end."""
        yield from map(self._station, ledger.stations)
        yield from map(self._import, ledger.imports)
        yield from SharedAudit(self._client, self._kill_times).findings(ledger.shared)
        by_name = {fit["name"]: fit["id"] for fit in self._listed("/v1/fits")}
        for asked in ledger.fits:
            yield self._fit(asked, asked.id or by_name.get(asked.request["name"]))
        known = {asked.id for asked in ledger.jobs} | {sent.job_id for sent in ledger.imports}
        known |= {*ledger.shared.refreshes, *(change.job_id for change in ledger.shared.changes)}
        jobs = [*self._listed("/v1/jobs"), *self._listed("/v1/jobs", "&kind=import")]
        unclaimed = [job for job in jobs if job["id"] not in known]
        for asked in ledger.jobs:
            yield self._job(asked, asked.id) if asked.id else self._unanswered_job(asked, unclaimed)
        for job in unclaimed:
            if (job["kind"], job["status"]) == ("import", "successful"):
                continue  # It got no answer, and its stations were checked above.
            if self._is_refresh(job, ledger.shared.ids):
                yield Finding(REFRESH, job["id"], "whole")
                continue
            verdict, detail = self._failure(job) or ("wrong", "it answers no request")
            yield Finding(f"{job['kind']} job", job["id"], verdict, detail)

    def _station(self, writes: StationWrites) -> Finding:
        stored = _floods(self._get(f"/v1/stations/{writes.id}"))
        allowed = [_floods(state) for state in writes.states]
        if stored not in allowed:
            return Finding("station", writes.id, "wrong" if stored else "lost")
        verdict = sound(len(allowed) == 1) if stored == allowed[-1] else "absent"
        return Finding("station", writes.id, verdict)

    def _import(self, sent: Import) -> Finding:
        stored = [_floods(self._get(f"/v1/stations/{own['id']}")) for own in sent.stations]
        found, first = sum(own is not None for own in stored), sent.stations[0]["id"]
        what = "import job" if sent.job_id else "import"
        if sent.job_id and (failure := self._failure(self._get(f"/v1/jobs/{sent.job_id}"))):
            verdict, detail = failure
            return Finding(what, sent.job_id, "wrong" if found else verdict, detail)
        if stored == [_floods(own) for own in sent.stations]:
            return Finding(what, first, sound(sent.acknowledged))
        if not found:
            return Finding(what, first, "lost" if sent.acknowledged else "absent")
        return Finding(what, first, "wrong", f"{found} of {len(stored)} stations are stored")

    def _fit(self, asked: Asked, stored_id: str | None) -> Finding:
        if stored_id is None:
            return Finding("direct fit", None, "absent")
        if (stored := self._get(f"/v1/fits/{stored_id}")) is None:
            return Finding("direct fit", stored_id, "lost")
        differing = differences(stored, undisturbed("fit", asked.request))
        return Finding(
            "direct fit", stored_id, "wrong" if differing else sound(asked.id), differing
        )

    def _job(self, asked: Asked, job_id: str) -> Finding:
        if failure := self._failure(self._get(f"/v1/jobs/{job_id}")):
            if failure[0] == "crashed" and any(self._shown(asked)):
                failure = "wrong", "it failed, but was published"
            return Finding(_title(asked), job_id, *failure)
        if (result := self._get(f"/v1/jobs/{job_id}/result")) is None:
            return Finding(_title(asked), job_id, "lost", "it has no result")
        fault = differences(result, undisturbed(asked.kind, asked.request))
        fault = fault or self._fault_beside(asked, job_id, result)
        return Finding(_title(asked), job_id, "wrong" if fault else sound(asked.id), fault)

    def _unanswered_job(self, asked: Asked, unclaimed: list[Document]) -> Finding:
        """A stored job that nobody was told of is this one if it has this one's result."""
        for job in unclaimed:
            if job["kind"] == asked.kind and job["status"] == "successful":
                finding = self._job(asked, job["id"])
                if finding.verdict == "whole":
                    unclaimed.remove(job)
                    return finding
        if any(self._shown(asked)):
            return Finding(PUBLISHED, None, "wrong", "it was published without a sound job")
        return Finding(_title(asked), None, "absent")

    def _is_refresh(self, job: Document, ids: list[str]) -> bool:
        if (job["kind"], job["status"]) != ("batch", "successful"):
            return False
        results = self._get(f"/v1/jobs/{job['id']}/result")["results"]
        return {own["id"] for own in results} == set(ids)

    def _fault_beside(self, asked: Asked, job_id: str, result: Document) -> str:
        """In what a job stores apart from its result."""
        if route := {"fit": "fits", "regional_fit": "regional-fits"}.get(asked.kind):
            return "" if self._get(f"/v1/{route}/{result['id']}") == result else f"its {asked.kind}"
        if not asked.request.get("publish"):
            return ""
        if (self._get(f"/v1/publications/{job_id}") or {}).get("fitted") != len(result["results"]):
            return "its publication"
        faults = Counter(
            self._fault_on_map(shown, entry) if shown else "no fit"
            for shown, entry in zip(self._shown(asked), result["results"], strict=True)
        )
        return "; ".join(f"{count} stations: {fault}" for fault, count in faults.items() if fault)

    def _fault_on_map(self, shown: Document, entry: Document) -> str:
        """A published fit also warns of what the import found, such as a flow of 999.9."""
        record = self._get(f"/v1/stations/{entry['id']}")["record"]
        found = {caution["code"] for caution in record.get("cautions", [])}
        own = [warning for warning in shown["warnings"] if warning["code"] not in found]
        not_in_an_entry = ("station_id", "record", "plotting_positions")
        return differences(shown | {"warnings": own}, entry["fit"], not_in_an_entry)

    def _shown(self, asked: Asked) -> list[Document | None]:
        """The fits on the map of the stations that it was to publish."""
        sites = asked.request["sites"] if asked.request.get("publish") else []
        adopted = (self._get(f"/v1/stations/{site['id']}/adopted-fit") for site in sites)
        return [own and self._get(f"/v1/fits/{own['fit_id']}") for own in adopted]


def _title(asked: Asked) -> str:
    return PUBLISHED if asked.request.get("publish") else f"{asked.kind} job"
