"""What a job of one part, or a command's bar, is told of long work."""

import pytest

import riada
from riada.analyses.registry import ANALYSES
from riada.frequency.progress import watching_progress
from tests.support.jobs import record

SITES = [{"id": str(seed), "record": record(seed, years=30)} for seed in range(4)]
BOOTSTRAP = {"distribution": "gumbel", "interval": {"method": "bootstrap", "replicates": 200}}


@pytest.mark.parametrize(
    ("kind", "asked"),
    [
        ("fit", {"record": record(years=30)}),
        ("batch", BOOTSTRAP | {"sites": SITES}),
        ("comparison", {"record": record(years=30), "models": ["gumbel", "gev"]}),
        ("regional_fit", {"method": "hierarchical", "distribution": "gev", "sites": SITES}),
        ("volumes", ANALYSES["volumes"].example),
        ("hindcast", ANALYSES["hindcast"].example),
    ],
)
def test_progress_rises_by_steps_to_the_end_and_never_falls(kind, asked):
    told = []
    with watching_progress(lambda share: told.append(round(share, 9))):
        riada.run(kind, asked)
    assert told == sorted(told)
    assert told[-1] == 1
    assert len({share for share in told if 0 < share < 1}) >= 2
