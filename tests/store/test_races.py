"""Changes that arrive together, on both databases."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from riada.analyses.base import Output, Plan
from riada.analyses.fit.request import FitRequest
from riada.core.faults import Fault
from riada.records.station import Station
from riada.store.errors import ChangedError, NotFoundError

RECORD = {"observations": [1, 2]}


def together(action, count=8):
    barrier = Barrier(count)

    def act(number):
        barrier.wait()
        try:
            return action(number)
        except ChangedError:
            return "refused"

    with ThreadPoolExecutor(count) as threads:
        return list(threads.map(act, range(count)))


def add_job(store, parts):
    with store.engine.begin() as connection:
        return store.jobs.add(connection, "job", "batch", Plan("{}", parts))


@pytest.mark.parametrize("exists", [False, True])
def test_of_edits_from_one_version_of_a_station_one_wins(any_store, exists):
    stations = any_store.stations
    if exists:
        stations.add(Station(id="a", record=RECORD))
    seen = stations.find("a")
    outcomes = together(
        lambda n: stations.put(Station(id="a", name=str(n), record=RECORD), lambda now: now == seen)
    )
    [winner] = [number for number, outcome in enumerate(outcomes) if outcome != "refused"]
    assert Station.model_validate_json(stations.document("a")).name == str(winner)


def test_plain_puts_of_a_new_station_create_it_once(any_store):
    assert sum(together(lambda _: any_store.stations.put(Station(id="a", record=RECORD)))) == 1


def test_equal_fits_give_one_row(any_store):
    request = FitRequest(record=RECORD, distribution="gev")
    assert sum(together(lambda _: any_store.fits.add("key", request, "{}"))) == 1
    assert any_store.fits.page(10, 0)[1] == 1


def test_a_part_that_several_workers_finish_counts_once(any_store):
    add_job(any_store, ["a", "b"])
    together(lambda _: any_store.parts.save("job", 1, Output("B", failed_sites=3)))
    job = any_store.jobs.get("job")
    assert (job.progress, job.failed_sites, any_store.parts.count_to_do("job")) == (0.5, 3, 1)


def test_a_late_worker_cannot_revive_a_dismissed_job(any_store):
    jobs = any_store.jobs
    add_job(any_store, ["a"])
    dismissed = jobs.dismiss("job")
    jobs.begin_attempt("job")
    any_store.parts.save("job", 0, Output("A"))
    jobs.succeed("job", "result")
    jobs.fail("job", Fault(code="late", field="", message="Late."))
    assert jobs.get("job") == dismissed
    assert (any_store.parts.count_to_do("job"), jobs.result("job")) == (0, None)
    with pytest.raises(NotFoundError):
        jobs.request("job")


def test_a_job_whose_storing_fails_leaves_nothing(any_store):
    def parts():
        yield "a"
        raise OSError

    with pytest.raises(OSError):  # noqa: PT011
        add_job(any_store, parts())
    assert any_store.parts.count_to_do("job") == 0
    with pytest.raises(NotFoundError):
        any_store.jobs.get("job")


def test_a_worker_is_alive_until_its_beat_expires_or_it_leaves(any_store):
    heartbeats = any_store.heartbeats
    for name, seconds in [("expired", -1), ("leaving", 600), ("back", -1), ("back", 600)]:
        heartbeats.beat(name, seconds)
    assert heartbeats.alive() == {"leaving", "back"}
    heartbeats.leave("leaving")
    assert heartbeats.alive() == {"back"}
