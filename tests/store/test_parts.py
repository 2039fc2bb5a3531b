"""Who may take which part, and what a new stage does to the old one."""

import pytest

from riada.analyses.base import Output, Plan
from riada.store.errors import NotFoundError
from riada.store.parts import Taker
from riada.store.tables import jobs
from tests.store.test_races import together

LEADER, HELPER = Taker("leader", leads=True), Taker("helper", leads=False)


@pytest.fixture
def parts(any_store):
    with any_store.engine.begin() as connection:
        any_store.jobs.add(connection, "job", "batch", Plan("{}", "abcd", reach=0.4))
    for name in ("leader", "helper"):
        any_store.heartbeats.beat(name, 600)
    return any_store.parts


def test_workers_that_reach_at_once_each_get_another_part(parts):
    stage = parts.stage("job")
    taken = together(lambda _: parts.take(stage, HELPER))
    assert sorted(filter(None, taken)) == list(enumerate("abcd"))


def test_only_the_leader_takes_a_part_that_was_left_or_whose_worker_died(parts):
    stage = parts.stage("job")
    for name in ("helper", "dead", "helper", "leader"):
        parts.take(stage, Taker(name, leads=False))
    parts.leave_to_leader("job", "helper", but=[0])
    assert parts.standing(stage, HELPER, 9) == (False, 0)
    assert parts.take(stage, HELPER) is None
    assert [parts.take(stage, LEADER) for _ in range(3)] == [(1, "b"), (2, "c"), None]  # fmt: skip


def test_a_leader_whose_beat_has_lapsed_does_not_take_its_own_part_again(any_store, parts):
    any_store.heartbeats.beat("leader", -1)
    assert [parts.take(parts.stage("job"), LEADER)[0] for _ in range(2)] == [0, 1]


def test_a_worker_that_is_still_at_the_last_stage_changes_nothing(any_store, parts):
    old = parts.stage("job")
    for number in old.numbers:
        parts.save("job", number, Output("old"))
    assert any_store.jobs.get("job").progress == 0.4
    parts.replace(old, Plan("second", "ef", 0.5, 0.9))

    parts.replace(old, Plan("late", "xyz"))
    parts.save("job", 0, Output("late"))
    parts.report(old, 0.1)
    assert parts.take(old, LEADER) is None
    with pytest.raises(NotFoundError):
        next(parts.outputs_among("job", old.numbers))

    new = parts.stage("job")
    assert (new.shared, any_store.jobs.request("job")) == ("second", "{}")
    number, given = parts.take(new, HELPER)
    parts.save("job", number, Output("new"))
    assert (given, next(parts.outputs("job")), any_store.jobs.get("job").progress) == ("e", "new", 0.7)  # fmt: skip


def test_what_another_release_planned_is_not_helped_with_and_is_begun_again(any_store, parts):
    parts.replace(parts.stage("job"), Plan("second", "ef"))
    old = parts.stage("job")
    parts.save("job", old.numbers[0], Output("old", failed_sites=1))
    parts.make_own("job")
    assert parts.stage("job") == old

    with any_store.engine.begin() as connection:
        connection.execute(jobs.update().values(planned_by="another"))
    assert parts.standing(old, HELPER, 9) is None
    any_store.jobs.succeed("job", None)
    assert any_store.jobs.get("job").finished_at is None
    parts.make_own("job")
    parts.save("job", old.numbers[1], Output("late"))
    parts.replace(old, Plan("late", "xyz"))

    start, job = parts.stage("job"), any_store.jobs.get("job")
    assert (start.shared, len(start.numbers), start.reach) == ("{}", 0, 0)
    assert (job.progress, job.failed_sites) == (0, 0)
    parts.replace(start, Plan("anew", "g"))
    parts.save("job", parts.take(parts.stage("job"), LEADER)[0], Output("new"))
    assert parts.standing(parts.stage("job"), LEADER, 9).done
    assert list(parts.outputs("job")) == ["new"]
