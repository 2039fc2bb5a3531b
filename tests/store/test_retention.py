"""What a sweep deletes, and what it never does."""

import json
from contextlib import closing
from datetime import timedelta

import pytest
from sqlalchemy import MetaData, Table, func, select

from riada.analyses.base import Output, Plan
from riada.analyses.fit.prior import PriorOptions
from riada.analyses.fit.request import FitRequest
from riada.analyses.regional_fit.request import RegionalFitRequest
from riada.callers import Caller
from riada.core.errors import AnalysisError
from riada.core.faults import Fault
from riada.store import tables
from riada.store.adoptions import adopt, unadopt
from riada.store.database import connect
from riada.store.documents import now
from riada.store.errors import ForbiddenError
from riada.store.idempotency import Once, claim, first_answer, keep_answer
from riada.store.jobs import Terms
from riada.store.publishing import publish
from riada.store.register import approve
from riada.store.retention import sweep
from riada.store.store import Store
from tests.store.test_migrations import alembic
from tests.store.test_races import together
from tests.support.jobs import fit_request, record
from tests.support.register import REVIEWER, fitted, save

ANALYST = Caller("analyst", "analysis")
FIT = FitRequest(**fit_request())
REGION = RegionalFitRequest(sites=[{"id": str(n), "record": record(n)} for n in range(3)])


def with_prior(region):
    return json.dumps({"request": {"prior": {"regional_fit_id": region}}}, separators=(",", ":"))


def add_fit(store, name, prior=None):
    request = FIT.model_copy(update={"prior": PriorOptions(regional_fit_id=prior)})
    store.fits.add(name, request, with_prior(prior), ANALYST)


def add_region(store, name):
    store.regional_fits.add(name, REGION, '{"sites":[]}', ANALYST)


def add_job(store, name, prior=None, *, ended=True):
    with store.engine.begin() as connection:
        store.jobs.add(connection, name, "batch", Plan(with_prior(prior), ["in"]), Terms(ANALYST))
    if ended:
        store.parts.save(name, 0, Output("out"))
        store.jobs.succeed(name, None)


def age(store, days):
    dated = tables.holdings.update().where(tables.holdings.c.since.is_not(None))
    with store.engine.begin() as connection:
        connection.execute(dated, {"since": now() - timedelta(days=days)})


def kept(store):
    with store.engine.connect() as connection:
        columns = (tables.fits.c.id, tables.regional_fits.c.id, tables.job_documents.c.id)
        return {name for column in columns for name in connection.scalars(select(column))}


def count(store, table):
    with store.engine.connect() as connection:
        return connection.scalar(select(func.count()).select_from(table))


def test_nothing_goes_unless_a_retention_is_set_and_has_passed(any_store):
    add_fit(any_store, "fit")
    add_region(any_store, "region")
    add_job(any_store, "done")
    add_job(any_store, "failed", ended=False)
    any_store.jobs.fail("failed", Fault(code="c", field="", message="m"))
    add_job(any_store, "waiting", ended=False)
    age(any_store, 31)
    assert [*sweep(any_store, None), *sweep(any_store, 32)] == []

    deleted = together(lambda _: [*filter(None, sweep(any_store, 30))], 3)
    assert sorted(kind for own in deleted for kind in own) == ["fits", "jobs", "jobs", "regional_fits"]  # fmt: skip
    assert (kept(any_store), count(any_store, tables.job_parts)) == ({"waiting"}, 1)
    assert any_store.jobs.get("done").why_dismissed()[0] == "job_expired"


def test_a_fit_that_is_asked_for_again_stays_even_during_the_sweep(any_store):
    for name in "abc":
        add_fit(any_store, name)
    age(any_store, 31)
    any_store.fits.reuse("a", FIT, ANALYST)
    sweeping = sweep(any_store, 30)
    next(sweeping)
    [other] = kept(any_store) - {"a"}
    add_fit(any_store, other)
    list(sweeping)
    assert kept(any_store) == {"a", other}


def test_a_region_stays_as_long_as_a_result_has_it_as_its_prior(any_store):
    for name in ("needed", "of-a-job", "of-an-old-fit"):
        add_region(any_store, name)
    add_fit(any_store, "old", prior="of-an-old-fit")
    age(any_store, 31)
    add_fit(any_store, "new", prior="needed")
    add_job(any_store, "job", prior="of-a-job")
    list(sweep(any_store, 30))
    assert kept(any_store) == {"needed", "of-a-job", "new", "job"}


def test_nothing_that_was_ever_official_expires_or_counts(any_store):
    store = any_store
    save(store, *({"id": name, "record": record(seed)} for seed, name in enumerate("ab")))
    of_a = FitRequest(station_id="a", distribution="gumbel").model_copy(update={"record": FIT.record})  # fmt: skip
    for name in ("once-latest", "latest"):
        store.fits.add(name, of_a, "{}", REVIEWER)
    for name in ("adopted", "approved", "trial"):
        store.fits.add(name, of_a, "{}", ANALYST)
    adopt(store.engine, "a", "adopted", REVIEWER)
    unadopt(store.engine, "a", REVIEWER)
    standing, withdrawn, approved, tried = (fitted(store, ["b"], ANALYST) for _ in range(4))
    for source in (standing, withdrawn):
        publish(store, source, REVIEWER)
    store.publications.withdraw(withdrawn.id, REVIEWER)
    for name in ("prior", "approved-region", "trial-region"):
        add_region(store, name)
    add_job(store, "dismissed", prior="prior")
    for name in ("approved", "approved-region", "dismissed", approved.id):
        with store.engine.begin() as connection:
            approve(connection, name, "", ANALYST.name, REVIEWER)
    store.jobs.dismiss("dismissed")
    with pytest.raises(ForbiddenError):
        store.regional_fits.delete("prior", ANALYST)

    before, trials = kept(store), {"trial", "trial-region", tried.id}
    assert {own.id for own in store.holdings.largest(ANALYST.name, 99)} == trials
    age(store, 31)
    list(sweep(store, 30))
    assert before - kept(store) == trials | {"once-latest"}


def test_an_upgrade_notes_what_is_stored(database_url):
    alembic(database_url, "upgrade", "0007")
    old, prior = now() - timedelta(days=400), "f" * 32
    fit = dict.fromkeys(("distribution", "method", "record_hash"), "x") | {"requested_at": old}
    job = dict.fromkeys(("part_count", "parts_done", "failed_sites", "attempts"), 0)
    made = {"created_at": old, "made_by": "analyst"}
    rows = [
        (tables.fits, made | fit | {"id": "own", "document": "{   }"}),
        (tables.fits, made | fit | {"id": "gauged", "station_id": "a", "document": with_prior(prior)}),
        (tables.regional_fits, made | {"id": prior, "method": "x", "site_count": 2, "document": '{"sites":[]}'}),
        (tables.jobs, made | job | {"id": "job", "kind": "batch", "status": "successful", "finished_at": old}),
        (tables.job_documents, {"id": "job", "request": "{}"}),
        (tables.job_parts, {"job_id": "job", "number": 0, "output": "1234567"}),
    ]  # fmt: skip
    engine = connect(database_url)
    with engine.begin() as connection:
        for table, row in rows:
            as_it_was = Table(table.name, MetaData(), autoload_with=connection)
            connection.execute(as_it_was.insert(), row)
    engine.dispose()
    with closing(Store(database_url)) as store:
        assert store.holdings.used("analyst") == 5 + len(with_prior(prior)) + 12 + 2 + 7
        assert [*sweep(store, 30)] == ["jobs"]
        assert store.fits.reuse("own", FIT, ANALYST) == "{   }"
        age(store, 31)
        list(sweep(store, 30))
        assert kept(store) == {"gauged", prior}


def test_keys_are_forgotten_after_a_day_with_no_retention_set(any_store):
    keys = [Once("analyst", str(number), "same") for number in range(30)]
    with any_store.engine.begin() as connection:
        for once in keys[1:]:
            claim(connection, once)
        yesterday = {"created_at": now() - timedelta(hours=24, minutes=1)}
        connection.execute(tables.idempotency_keys.update(), yesterday)
        claim(connection, keys[0])
        keep_answer(connection, keys[0], "Júcar")
    list(sweep(any_store, None))
    assert count(any_store, tables.idempotency_keys) == 1
    assert first_answer(any_store.engine, keys[0]).document == "Júcar"


def test_a_waiting_job_does_not_start_once_those_before_it_have_filled_the_quota(database_url):
    with closing(Store(database_url, quota=1000)) as store:
        for name in ("first", "second"):
            add_job(store, name, ended=False)
        store.jobs.succeed("first", "x" * 1000)
        with pytest.raises(AnalysisError, match="RIADA_QUOTA_BYTES"):
            store.jobs.begin_attempt("second")
        store.jobs.dismiss("first", ANALYST)
        store.jobs.begin_attempt("second")
