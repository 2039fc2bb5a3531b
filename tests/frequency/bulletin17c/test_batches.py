import numpy as np
import pytest

from riada.analyses.fit.compute import fit_many
from riada.analyses.fit.request import FitOptions
from riada.core.errors import AnalysisError
from riada.frequency.bulletin17c.batches import each_matrix
from riada.records.record import Record
from tests.support.documents import leaves, nearly


def flows(seed, years):
    return np.random.default_rng(seed).lognormal(6, 0.6, years).round(1).tolist()


def with_history(seed, years, threshold):
    dated = [{"year": 1950 + at, "value": flow} for at, flow in enumerate(flows(seed, years))]
    period = {"type": "threshold", "start": 1800, "end": 1949, "threshold": threshold}
    return Record(observations=[{"year": 1850, "value": 2 * threshold}, *dated], periods=[period])


RECORDS = [
    *(Record(observations=flows(seed, 12 + 11 * seed)) for seed in range(8)),
    *(Record(observations=[2.0, 3.0, *flows(seed, 25 * seed)]) for seed in range(1, 4)),
    Record(observations=[0.0] * 4 + flows(11, 30)),
    Record(observations=[0.0] * 100 + flows(12, 7)),
    Record(observations=[5.0] * 20),
    with_history(13, 30, 1500.0),
    with_history(14, 60, 2500.0),
]


@pytest.mark.parametrize("regional", [None, {"value": -0.2, "mse": 0.1, "weighting": "hwn"}])
def test_a_record_gets_the_same_answer_in_a_batch_as_alone(regional):
    options = FitOptions(distribution="lp3", method="ema", regional_skew=regional)

    def answers(records):
        each = fit_many(options, records)
        return [own.code if isinstance(own, AnalysisError) else own.model_dump() for own in each]

    together = answers(RECORDS)
    alone = [answers([record])[0] for record in RECORDS]
    # On some processors the last digits depend on the size of the arrays.
    assert leaves(together) == nearly(leaves(alone), rel=1e-9)
    assert together[13] == "constant_record"
    assert "no_ema_limits" in [warning["code"] for warning in together[12]["warnings"]]


def test_a_singular_matrix_costs_only_its_own_row():
    inverses = each_matrix(np.linalg.inv, np.array([2.0, 0, 4])[:, None, None] * np.eye(2))
    assert inverses[:, 0, 0] == pytest.approx([0.5, np.nan, 0.25], nan_ok=True)
