"""OGC API - Processes: the analyses and the jobs of /v1, as OWSLib and the standard expect them."""

import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import httpx
import jsonschema_rs
import pytest
from owslib.ogcapi.processes import Processes
from owslib.util import Authentication

from riada.analyses.base import Plan
from riada.analyses.registry import ANALYSES
from riada.store.jobs import Filter
from riada.store.store import Store
from riada.store.tables import jobs as job_table
from tests.support.databases import KINDS, empty_database
from tests.support.jobs import RIGGED, Gate, batch_request, ended, fit_request, record, submit
from tests.support.server import server

WRITE, ANALYSE, READ = (f"{kind}-0123456789abcdef" for kind in ("write", "analysis", "read"))
ASYNC = {"Prefer": "respond-async"}
RELATIONS = "http://www.opengis.net/def/rel/ogc/1.0"
EXCEPTIONS = "http://www.opengis.net/def/exceptions/ogcapi-processes-1/1.0"
TOO_LARGE = {"distribution": "tcev", "interval": {"method": "bootstrap", "replicates": 100_000}}


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    keys = {"RIADA_WRITE_KEYS": WRITE, "RIADA_ANALYSIS_KEYS": ANALYSE, "RIADA_READ_KEYS": READ}
    with server(tmp_path_factory.mktemp("processes"), **RIGGED, **keys) as process:
        process.client.headers["X-API-Key"] = WRITE
        yield process


@pytest.fixture
def http(service):
    return service.client


@pytest.fixture
def ows(service):
    return Processes(f"{service.url}/ogc", auth=Authentication("me", WRITE))


@pytest.fixture
def gate(service):
    return Gate(service.log.parent)


def execute(http, process, inputs, headers=None, **options):
    body = {"inputs": inputs, **options}
    return http.post(f"/ogc/processes/{process}/execution", json=body, headers=headers)


def links(document):
    return {link["rel"].removeprefix(f"{RELATIONS}/"): link["href"] for link in document["links"]}


def finished(http, url):
    ended(http, url.replace("/ogc/", "/v1/"))
    return http.get(url).json()


def test_owslib_finds_a_process_for_each_analysis(ows, http):
    assert [process["id"] for process in ows.processes()] == list(ANALYSES)
    assert all(process["description"] for process in ows.processes())
    landing = links(ows.response)
    assert "jobs" in http.get(landing["job-list"]).json()
    first = http.get(landing["processes"], params={"limit": len(ANALYSES) - 2}).json()
    rest = http.get(links(first)["next"]).json()
    assert first["processes"] + rest["processes"] == ows.processes()
    assert "next" not in links(rest)


@pytest.mark.parametrize("name", ANALYSES)
def test_an_example_gives_what_the_description_says(ows, name):
    process = ows.process(name)
    assert list(process["inputs"]) == list(ANALYSES[name].request.model_fields)
    inputs = process["example"]["inputs"]
    assert {own for own, told in process["inputs"].items() if told["minOccurs"]} <= set(inputs)
    # The schema has only the long form of a model.
    for own in inputs.keys() - {"models"}:
        jsonschema_rs.validate(process["inputs"][own]["schema"], inputs[own])
    if name == "hindcast":
        inputs["models"] = ["gumbel"]
    result = ows.execute(name, inputs)["result"]["value"]
    ANALYSES[name].result.model_validate(result)
    for dialect in (jsonschema_rs.Draft4Validator, jsonschema_rs.Draft202012Validator):
        dialect(process["outputs"]["result"]["schema"]).validate(result)
    for word in ('"$ref"', '"const"', '"exclusiveMinimum"', '"type": "null"'):
        assert word not in json.dumps(process)


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("return_periods", [1.01], [1]),
        ("systematic_years", 5, 4),
        ("distribution", "gev", "normal"),
        ("parameters", {"scale": None}, {"scale": "wide"}),
    ],
)
def test_an_inputs_schema_keeps_the_rules_of_its_field(ows, name, good, bad):
    schema = ows.process("gains")["inputs"][name]["schema"]
    assert jsonschema_rs.is_valid(schema, good)
    assert not jsonschema_rs.is_valid(schema, bad)


def test_a_raw_result_is_the_answer_of_v1_and_leaves_no_job(http):
    before = http.get("/v1/jobs").json()["total"]
    answer = execute(http, "fit", fit_request())
    assert (answer.status_code, answer.text) == (
        200,
        http.post("/v1/fits", json=fit_request()).text,
    )
    document = execute(http, "fit", fit_request(), response="document", outputs={"result": {}})
    assert document.json() == {"result": {"mediaType": "application/json", "value": answer.json()}}
    assert http.get("/v1/jobs").json()["total"] == before


def test_qualified_inputs_give_the_same_result_in_a_body_of_any_size(http):
    skew = {"value": -0.1, "mse": 0.3}
    plain = {"distribution": "lp3", "method": "ema", "regional_skew": skew, "record": record()}
    qualified = {name: {"value": value} for name, value in plain.items()}
    qualified["record"]["mediaType"] = "application/json; charset=utf-8"
    expected = http.post("/v1/fits", json=plain).json()
    assert execute(http, "fit", plain).json() == execute(http, "fit", qualified).json() == expected
    large = http.post(
        "/ogc/processes/fit/execution",
        content=json.dumps({"inputs": qualified}) + " " * 300_000,
        headers={"Content-Type": "application/json"},
    )
    assert large.json() == expected


def test_a_batch_is_waited_for_and_names_its_bad_site(ows, http):
    asked = batch_request(2)
    asked["sites"] = [{"value": asked["sites"][0]}, {"station_id": "nowhere"}]
    good, bad = ows.execute("batch", asked)["result"]["value"]["results"]
    alone = http.post("/v1/fits", json=fit_request() | {"return_periods": [100]}).json()
    assert good["fit"]["quantiles"][0]["value"] == pytest.approx(alone["quantiles"][0]["value"])
    assert bad["error"]["field"] == "inputs.sites.1.station_id"
    monitor = httpx.Response(200, headers=ows.response_headers).links["monitor"]["url"]
    status = http.get(monitor).json()
    assert (status["status"], status["progress"]) == ("successful", 100)
    assert "could not be fitted: 1." in status["message"]


def test_an_asynchronous_execution_is_a_job_of_v1(ows, http, gate):
    accepted = ows.execute("fit", fit_request(units=gate.units), async_=True)
    url = ows.response_headers["Location"]
    assert ows.response_headers["Preference-Applied"] == "respond-async"
    assert (accepted["type"], accepted["processID"]) == ("process", "fit")
    assert url == links(accepted)["self"] == f"{ows.url}jobs/{accepted['jobID']}"
    gate.reached()
    running, early = http.get(url).json(), http.get(f"{url}/results")
    gate.open()
    assert running["status"] == "running"
    assert "finished" not in running
    assert (early.status_code, early.json()["type"]) == (404, f"{EXCEPTIONS}/result-not-ready")
    results = http.get(links(finished(http, url))["results"]).json()
    assert results["result"]["value"] == http.get(f"/v1/jobs/{accepted['jobID']}/result").json()


@pytest.mark.parametrize(
    ("prefer", "status"),
    [("wait=5, Respond-Async", 201), ("respond-sync", 200), ("no-respond-async", 200)],
)
def test_the_preference_is_found_among_others(http, prefer, status):
    assert (
        execute(http, "gains", ANALYSES["gains"].example, {"Prefer": prefer}).status_code == status
    )


def test_a_job_remembers_that_its_result_was_asked_for_raw(http):
    job = finished(http, execute(http, "fit", fit_request(), ASYNC).headers["Location"])
    assert http.get(links(job)["results"]).text == http.get(f"/v1/jobs/{job['jobID']}/result").text


def test_a_job_of_v1_is_read_and_dismissed_here(http):
    v1 = submit(http, "batch", batch_request(2))
    url = v1.replace("/v1/", "/ogc/")
    assert finished(http, url)["processID"] == "batch"
    assert http.get(f"{url}/results").json()["result"]["value"] == http.get(f"{v1}/result").json()
    assert http.delete(url).json()["status"] == http.get(v1).json()["status"] == "dismissed"
    assert http.get(f"{url}/results").status_code == 410


def test_too_much_for_a_direct_answer_is_waited_for_as_a_job(http, gate):
    asked = TOO_LARGE | {"record": record(units=gate.units, years=100)}
    assert http.post("/v1/fits", json=asked).json()["code"] == "too_large_for_direct_answer"
    with ThreadPoolExecutor() as threads:
        answer = threads.submit(execute, http, "fit", asked)
        gate.reached()
        [job] = http.get("/ogc/jobs?status=running&processID=fit").json()["jobs"]
        http.delete(links(job)["self"])
    assert answer.result().json()["code"] == "job_dismissed"


@pytest.mark.slow
def test_a_job_outlasts_its_callers_wait_and_its_links_lead_through_a_proxy(tmp_path):
    settings = {"RIADA_MAX_ANALYSIS_SECONDS": "0.2", "RIADA_ROOT_PATH": "/riada"}
    outside, gate = "https://maps.example.org/riada", Gate(tmp_path)
    with server(tmp_path, **RIGGED, **settings, RIADA_ALLOWED_HOSTS="maps.example.org") as service:
        http = service.client
        http.headers.update({"X-Forwarded-Host": "maps.example.org", "X-Forwarded-Proto": "https"})
        answer = execute(http, "batch", batch_request(1, gate.units))
        gate.open()
        assert (answer.status_code, answer.json()["code"]) == (422, "time_limit_exceeded")
        url = answer.links["monitor"]["url"]
        assert url in answer.json()["detail"]
        job = finished(http, url.removeprefix(outside))
        assert (job["status"], links(job)["results"]) == ("successful", f"{url}/results")
        accepted = execute(http, "fit", fit_request(), ASYNC)
        assert accepted.headers["Location"].startswith(f"{outside}/ogc/jobs/")
        for path in ("/ogc/jobs?limit=1", "/ogc/processes", "/ogc/processes/fit"):
            assert all(href.startswith(outside) for href in links(http.get(path).json()).values())


NEGATIVE = {"observations": [{"year": 1950, "value": -1}]}
LINK = {"href": "records/jucar.json"}


@pytest.mark.parametrize(
    ("process", "body", "code", "field"),
    [
        ("fit", {}, "missing_field", "inputs"),
        ("fit", {"inputs": []}, "invalid_value", "inputs"),
        ("fit", {"inputs": {"record": NEGATIVE}}, "negative_value", "inputs.record.observations.0.value"),
        ("fit", {"inputs": {"record": {"value": NEGATIVE}}}, "negative_value", "inputs.record.observations.0.value"),
        ("fit", {"inputs": fit_request() | {"colour": 1}}, "unknown_field", "inputs.colour"),
        ("fit", {"inputs": fit_request() | {"upper_limit": {"value": 9}}}, "missing_field", "inputs.upper_limit.method"),
        ("fit", {"inputs": {"station_id": "nowhere"}}, "station_not_found", "inputs.station_id"),
        ("hindcast", {"inputs": {"sites": [{"station_id": "nowhere"}]}}, "station_not_found", "inputs.sites.0.station_id"),
        ("fit", {"inputs": {"record": LINK}}, "input_by_reference", "inputs.record"),
        ("batch", {"inputs": {"sites": [LINK]}}, "input_by_reference", "inputs.sites.0"),
        ("fit", {"inputs": {"record": {"value": "1,2", "mediaType": "text/csv"}}}, "invalid_value", "inputs.record.mediaType"),
        ("fit", {"inputs": fit_request(), "subscriber": {}}, "callback_not_supported", "subscriber"),
        ("fit", {"inputs": fit_request(), "outputs": {"plot": {}}}, "unknown_field", "outputs.plot"),
        ("fit", {"inputs": fit_request(), "outputs": {"result": {"transmissionMode": "reference"}}}, "invalid_value", "outputs.result.transmissionMode"),
    ],
)  # fmt: skip
def test_a_fault_names_its_input(http, process, body, code, field):
    for padding in ("", " " * 300_000):
        answer = http.post(
            f"/ogc/processes/{process}/execution",
            content=json.dumps(body) + padding,
            headers={"Content-Type": "application/json"},
        )
        assert (answer.status_code, answer.json()["code"]) == (422, code)
        assert answer.json()["field"] == field


def test_a_failed_job_gives_the_fault_of_a_direct_answer(http):
    asked = {"distribution": "gev", "record": {"observations": [120, 80]}}
    direct = execute(http, "fit", asked).json()
    job = finished(http, execute(http, "fit", asked, ASYNC).headers["Location"])
    assert (job["status"], job["message"]) == ("failed", direct["detail"])
    assert direct["field"].startswith("inputs.record")
    assert http.get(links(job)["exceptions"]).json() == direct | {"type": "InvalidParameterValue"}


@pytest.mark.parametrize(
    ("method", "path", "missing"),
    [
        ("GET", "processes/flood", "process"),
        ("POST", "processes/flood/execution", "process"),
        ("GET", "jobs/0", "job"),
        ("GET", "jobs/0/results", "job"),
        ("DELETE", "jobs/0", "job"),
    ],
)
def test_what_is_missing_has_the_standards_exception(http, method, path, missing):
    answer = http.request(method, f"/ogc/{path}")
    assert (answer.status_code, answer.json()["type"]) == (404, f"{EXCEPTIONS}/no-such-{missing}")


def test_the_pages_of_jobs_keep_their_filters(http):
    inputs = {"record": record()}
    made = [finished(http, execute(http, "diagnostics", inputs, ASYNC).headers["Location"]) for _ in range(3)]  # fmt: skip
    http.delete(links(made[1])["self"])
    filters = {
        "type": "process",
        "processID": "diagnostics,simulation",
        "status": ["successful", "failed"],
        "datetime": f"{made[0]['created']}/..",
        "minDuration": 0,
        "maxDuration": 3600,
    }
    first = http.get("/ogc/jobs", params=filters | {"limit": 1}).json()
    second = http.get(links(first)["next"]).json()
    assert (first["numberMatched"], first["jobs"] + second["jobs"]) == (2, [made[2], made[0]])
    assert links(second).keys() == {"self", "prev"}
    assert http.get("/ogc/jobs?minDuration=3600&limit=99999").json()["jobs"] == []


@pytest.mark.parametrize("query", ["status=done", "datetime=May", "limit=0", "kind=fit"])
def test_a_bad_filter_is_a_400(http, query):
    answer = http.get(f"/ogc/jobs?{query}")
    assert answer.status_code == 400
    assert answer.json()["field"].startswith(query.partition("=")[0])


@pytest.mark.parametrize("kind", KINDS)
def test_a_duration_runs_from_the_start_to_the_end_or_to_now(kind, tmp_path):
    start = datetime.now(UTC) - timedelta(hours=2)
    moments = {
        "waiting": (None, None),
        "short": (start, start + timedelta(seconds=9.5)),
        "long": (start, start + timedelta(seconds=10.5)),
        "running": (start, None),
    }
    with empty_database(kind, tmp_path) as url:
        store = Store(url)
        with store.engine.begin() as connection:
            for name, (began, done) in moments.items():
                store.jobs.add(connection, name, "fit", Plan("{}", [""]))
                change = job_table.update().filter_by(id=name)
                connection.execute(change.values(started_at=began, finished_at=done))
        found = [
            [job.id for job in store.jobs.page(9, 0, Filter(least_seconds=a, most_seconds=b))[0]]
            for a, b in ((None, 10), (10, 3600), (7199, None), (0, None))
        ]
        store.close()
    assert found == [["short"], ["long"], ["running"], ["running", "long", "short"]]


def flood_on_the_map(http, station):
    feature = http.get(f"/ogc/collections/flood-quantiles/items/{station}")
    return feature.json()["properties"]["q100"] if feature.is_success else None


@pytest.mark.parametrize("process", ["batch", "regional_fit"])
def test_only_a_write_key_publishes(http, process):
    names = [f"{process}-{number}" for number in range(2)]
    for seed, name in enumerate(names):
        http.put(f"/v1/stations/{name}", json={"record": record(seed, years=30)})
    asked = {"distribution": "gev", "publish": True, "sites": [{"station_id": n} for n in names]}
    asked |= {"method": "index_flood"} if process == "regional_fit" else {}
    for prefer in ({}, ASYNC):
        refused = execute(http, process, asked, {"X-API-Key": ANALYSE} | prefer)
        assert (refused.status_code, refused.json()["code"]) == (403, "analysis_only_key")
    assert flood_on_the_map(http, names[0]) is None
    assert execute(http, process, asked).status_code == 200
    assert flood_on_the_map(http, names[0]) > 0


def test_an_analysis_key_moves_no_map_and_deletes_no_result_of_others(http, gate):
    analyst, asked = {"X-API-Key": ANALYSE}, {"station_id": "tried", "distribution": "gumbel"}
    http.put("/v1/stations/tried", json={"record": record(7)})
    assert execute(http, "fit", asked, {"X-API-Key": READ}).json()["code"] == "read_only_key"
    assert execute(http, "fit", asked, analyst).status_code == 200
    url = execute(http, "fit", asked | {"flows": [9]}, analyst | ASYNC).headers["Location"]
    assert finished(http, url)["status"] == "successful"
    assert flood_on_the_map(http, "tried") is None
    others = execute(http, "fit", fit_request(), ASYNC).headers["Location"]
    assert http.delete(others, headers=analyst).status_code == 403
    held = execute(http, "fit", fit_request(units=gate.units), analyst | ASYNC).headers["Location"]
    assert http.delete(held, headers=analyst).json()["status"] == "dismissed"
    execute(http, "fit", asked)
    assert flood_on_the_map(http, "tried") > 0
