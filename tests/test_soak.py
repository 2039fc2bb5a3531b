"""The soak's audit passes a sound store, and reports each harm that is done to one."""

from dataclasses import replace

import httpx
import pytest
from sqlalchemy import func

from benchmarks.soak import wait_for_jobs
from benchmarks.soak_audit import Audit
from benchmarks.soak_load import PUBLISHED, Asked, Ledger, Load
from benchmarks.soak_requests import fit, sites
from riada.store import tables
from riada.store.database import connect
from tests.support.jobs import batch_request, ended, submit
from tests.support.server import server

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("soak")


@pytest.fixture(scope="module")
def client(folder):
    with server(folder) as service:
        yield service.client


@pytest.fixture
def load(client):
    with httpx.Client(timeout=120) as own:
        yield Load(lambda: str(client.base_url).rstrip("/"), own, 0)


def verdicts(client, ledger, what):
    return [own.verdict for own in Audit(client).findings(ledger) if own.what == what]


def test_an_altered_station_is_wrong_and_a_deleted_one_is_lost(client, load):
    load.write_station()
    path = f"/v1/stations/{load.ledger.stations[0].id}"
    assert verdicts(client, load.ledger, "station") == ["right"]
    client.put(path, json={"record": sites("other", 1, 0)[0]["record"]}).raise_for_status()
    assert verdicts(client, load.ledger, "station") == ["wrong"]
    client.delete(path)
    assert verdicts(client, load.ledger, "station") == ["lost"]


def test_an_import_is_whole_or_absent_only_if_it_got_no_answer(client, load):
    sent = load.import_stations(2)
    ledger = Ledger(imports=[sent, replace(sent, acknowledged=False)])
    assert verdicts(client, ledger, "import") == ["right", "whole"]
    client.delete(f"/v1/stations/{sent.stations[0]['id']}")
    assert verdicts(client, ledger, "import") == ["wrong", "wrong"]
    client.delete(f"/v1/stations/{sent.stations[1]['id']}")
    assert verdicts(client, ledger, "import") == ["lost", "absent"]


def test_one_changed_digit_of_a_stored_fit_is_wrong(client, folder):
    stored = client.post("/v1/fits", json=fit(0)).json()
    ledger = Ledger(fits=[Asked("fit", fit(0), stored["id"]), Asked("fit", fit(0), None)])
    assert verdicts(client, ledger, "direct fit") == ["right", "whole"]
    flood = repr(stored["quantiles"][0]["value"])[:12]
    altered = func.replace(tables.fits.c.document, flood, f"{flood[:-1]}{9 - int(flood[-1])}")
    engine = connect(f"sqlite:///{folder}/riada.db", seconds=120)
    with engine.begin() as connection:
        connection.execute(tables.fits.update().filter_by(id=stored["id"]).values(document=altered))
    engine.dispose()
    assert verdicts(client, ledger, "direct fit") == ["wrong", "wrong"]
    client.delete(f"/v1/fits/{stored['id']}")
    assert verdicts(client, ledger, "direct fit") == ["lost", "absent"]


def test_a_job_with_the_result_of_another_request_is_wrong(client):
    job = ended(client, submit(client, "batch", batch_request(3)))

    def first_verdict(sites, job_id):
        ledger = Ledger(jobs=[Asked("batch", batch_request(sites), job_id)])
        return verdicts(client, ledger, "batch job")[0]

    assert [first_verdict(3, job["id"]), first_verdict(3, None)] == ["right", "whole"]
    assert [first_verdict(4, job["id"]), first_verdict(4, None)] == ["wrong", "absent"]


def test_a_publication_that_lacks_a_station_is_wrong_and_a_discarded_job_is_lost(client, load):
    load.submit(PUBLISHED)
    wait_for_jobs(client)
    ledger = Ledger(jobs=load.ledger.jobs)
    assert verdicts(client, ledger, PUBLISHED) == ["right"]
    client.delete(f"/v1/stations/{ledger.jobs[0].request['sites'][7]['id']}/adopted-fit")
    assert verdicts(client, ledger, PUBLISHED) == ["wrong"]
    client.delete(f"/v1/jobs/{ledger.jobs[0].id}")
    assert verdicts(client, ledger, PUBLISHED) == ["lost"]
