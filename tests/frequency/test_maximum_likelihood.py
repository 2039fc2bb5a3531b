import numpy as np
import pytest

from riada.frequency.distributions.family import coordinates
from riada.frequency.estimation.maximum_likelihood import maximum_likelihood
from riada.frequency.sample import complete_sample
from tests.support.families import case

AEP = np.random.default_rng(18).uniform(0.001, 0.999, (3, 40))


@pytest.mark.parametrize(
    "name", ["gev", "gev/bounded", "glo", "gpa", "ln3", "gumbel", "lognormal", "gamma", "lp3", "sqrt_etmax"]
)  # fmt: skip
def test_a_record_reaches_the_same_maximum_alone_and_in_a_batch(name):
    model, point, _ = case(name)
    flows = model.family.quantile(AEP, coordinates(point[None]))
    together = maximum_likelihood(model, complete_sample(flows))
    assert together.found.all()
    for row, own in enumerate(flows):
        alone = maximum_likelihood(model, complete_sample(own[None]))
        assert alone.values[0] == pytest.approx(together.values[row], abs=1e-8)
        assert alone.points[0] == pytest.approx(together.points[row], rel=1e-4, abs=1e-5)
