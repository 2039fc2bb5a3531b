"""A helper's turn in this process, one pass at a time."""

import threading
from contextlib import closing
from types import SimpleNamespace

import pytest

from riada.analyses.base import Output, Plan
from riada.store.parts import Taker
from riada.store.store import Store
from riada.worker.helper import Helper
from riada.worker.pool import Processes
from riada.worker.workshop import Workshop
from tests.support.server import eventually


@pytest.fixture
def shop(tmp_path):
    work = SimpleNamespace(compute_part=lambda call, stage, given: Output(given))
    with closing(Store(f"sqlite:///{tmp_path}/riada.db")) as store, closing(Processes(1)) as pool:
        with store.engine.begin() as connection:
            store.jobs.add(connection, "job", "batch", Plan("{}", "a"))
        store.jobs.begin_attempt("job")
        store.heartbeats.beat("helper", 600)
        yield Workshop("helper", store, None, pool, lambda *_: work)


@pytest.mark.parametrize("suspect", ["this job", "one that its worker leads"])
def test_no_help_is_given_while_a_job_is_suspected_of_killing_workers(shop, suspect):
    helper, jobs = Helper(shop, "job"), shop.store.jobs
    with shop.quarantine if suspect != "this job" else threading.Lock():
        if suspect == "this job":
            jobs.begin_attempt("job")
        assert helper._advance() is None
        assert not helper._shift.holds_parts
    jobs.forget_attempts("job")
    assert helper.step()
    assert list(shop.store.parts.outputs("job")) == ["a"]


def test_a_part_that_is_taken_as_the_turn_closes_is_still_given_up(shop, monkeypatch):
    parts, entered, may_take = shop.store.parts, threading.Event(), threading.Event()
    take = parts.take

    def slow_take(*arguments):
        entered.set()
        may_take.wait(120)
        return take(*arguments)

    monkeypatch.setattr(parts, "take", slow_take)
    helper = Helper(shop, "job")
    helper._advance()
    entered.wait(120)
    helper.close()
    is_tidy = helper.tidy()
    may_take.set()
    assert not is_tidy
    eventually(helper.tidy)
    assert take(parts.stage("job"), Taker("leader", leads=True)) == (0, "a")
