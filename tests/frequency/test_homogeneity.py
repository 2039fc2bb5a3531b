import csv
import json

import numpy as np
import pytest
from scipy import stats

from riada.frequency.distributions import FAMILIES
from riada.frequency.record import Flood, tabulate
from riada.frequency.regional import homogeneity
from riada.frequency.regional.kappa import fit_kappa
from tests.support.rivers import shared_file


@pytest.mark.external
def test_the_north_cascades_give_hosking_and_walliss_results():
    with shared_file("data/lmoments/cascades.csv").open() as file:
        rows = list(csv.DictReader(file))
    expected = json.loads(shared_file("data/lmoments/cascades_expected.json").read_text())
    years = np.array([int(row["n"]) for row in rows])
    ratios = np.array([[float(row[name]) for row in rows] for name in ("t", "t_3", "t_4", "t_5")])
    average = homogeneity.regional_average(years, ratios)
    assert homogeneity.discordancy(ratios[:3]) == pytest.approx(expected["D"], abs=0.01)
    assert average[:3] == pytest.approx(expected["regional_t_t3_t4"], abs=1e-4)
    assert fit_kappa(*average[:3]) == pytest.approx(expected["kappa"], abs=1e-3)
    found = homogeneity.heterogeneity(years, ratios[:3], 5000, np.random.default_rng(0))
    assert found.dispersion == pytest.approx(expected["V_observed"], abs=1e-4)
    # Their 500 simulations leave a standard error of sqrt((1 + value² / 2) / 500).
    theirs = np.array([*expected["H"], *expected["Z"].values()])
    assert (
        np.abs([*found.h, *found.z.values()] - theirs) < 3 * np.sqrt((1 + theirs**2 / 2) / 500)
    ).all()
    for name, key, sign in (("ln3", "gno", [1, 1, -1]), ("p3", "pe3", 1), ("wakeby", "wakeby", 1)):
        point = FAMILIES[name].from_lmoments(np.r_[1, average][:, None])[0]
        assert np.multiply(FAMILIES[name].parameters(list(point)), sign) == pytest.approx(
            expected[key], abs=2e-3
        )


def test_critical_discordancies_are_those_of_table_3_1():
    printed = [1.333, 1.648, 1.917, 2.140, 2.329, 2.491, 2.632, 2.757, 2.869, 2.971, 3, 3]
    assert [homogeneity.critical_discordancy(n) for n in range(5, 17)] == pytest.approx(
        printed, abs=1e-3
    )


@pytest.mark.parametrize(
    ("t3", "t4"), [(0.2, 0.15), (0.17, 0.1504), (0.3, 0.1), (0.0, 0.05), (0.45, 0.32)]
)
def test_a_kappa_has_the_lmoments_asked_for(t3, t4):
    kappa = fit_kappa(0.3, t3, t4)
    cdf = (np.arange(400_000) + 0.5) / 400_000
    flows = kappa.quantile(cdf)
    assert flows[::4000] == pytest.approx(
        stats.kappa4.ppf(cdf[::4000], kappa.h, kappa.k, *kappa[:2])
    )
    assert stats.lmoment(flows) == pytest.approx([1, 0.3, t3, t4], abs=2e-3)


def test_cross_correlation_is_that_of_the_common_years():
    rng = np.random.default_rng(0)
    normal = np.sqrt(0.4) * rng.normal(size=900) + np.sqrt(0.6) * rng.normal(size=(4, 900))
    spans = [range(600), range(100, 700), range(600), range(895, 900)]
    tables = [
        tabulate([Flood(np.exp(row[y]), np.exp(row[y]), y) for y in span])
        for row, span in zip(normal, spans, strict=True)
    ]
    assert homogeneity.mean_cross_correlation(tables) == (pytest.approx(0.4, abs=0.05), 3)
