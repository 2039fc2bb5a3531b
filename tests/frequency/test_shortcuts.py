"""What a family or a search does in fewer steps, against the general way."""

import numpy as np
import pytest

from riada.frequency.distributions import FAMILIES
from riada.frequency.distributions.family import Family, coordinates, lean_coordinates
from riada.frequency.estimation.maximum_likelihood import maximum_likelihood
from riada.frequency.sample import complete_sample
from tests.support.families import case

AEP = np.random.default_rng(18).uniform(0.001, 0.999, (3, 40))


@pytest.mark.parametrize("name", ["gev", "glo", "ln3", "gpa"])
@pytest.mark.parametrize("shape", [-0.45, -1e-3, 0, 1e-7, 0.3, 0.9])
@pytest.mark.parametrize("rows", [1, 3])
def test_summed_derivatives_and_scores_are_those_of_each_flow(name, shape, rows):
    family, aep = FAMILIES[name], AEP[:rows]
    points = np.array([[100 + row, 3.0 - row, shape * (1 - row / 10)] for row in range(rows)])
    p, weights = lean_coordinates(points), 1.0 * (np.arange(40) < 40 - 7 * np.arange(rows)[:, None])
    flows = family.quantile(aep, p)
    general = Family.summed_log_pdf_jet(family, flows, p, weights)
    assert family.summed_log_pdf_jet(flows, p, weights) == pytest.approx(
        general, rel=1e-8, abs=1e-9
    )
    general = np.array(Family.scores(family, aep, p))
    assert np.array(family.scores(aep, p)) == pytest.approx(general, rel=1e-8, abs=1e-9)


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
