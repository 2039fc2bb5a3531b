import numpy as np
import pytest

from riada.analyses.regional_fit.compute import fit_region
from riada.analyses.regional_fit.request import RegionalFitRequest
from riada.views.regional_fit import figures as growth
from tests.plots.sheets import Drawn, gumbel_variate
from tests.support.rivers import RIVERS


def region_of(records, **options):
    sites = [{"id": name, "record": record} for name, record in records.items()]
    return fit_region(
        RegionalFitRequest.model_validate({"sites": sites, "return_periods": [321], **options})
    )


@pytest.mark.parametrize(
    "options",
    [
        {"method": "frances"},
        {"method": "joint_ml"},
        {
            "method": "index_flood",
            "distribution": "glo",
            "interval": {"replicates": 100, "seed": 4},
        },
    ],
)
def test_the_growth_curve_and_its_band_pass_through_the_table(options):
    region = region_of(
        {name: RIVERS[f"{name}_systematic"] for name in ("jucar", "turia")}, **options
    )
    plot, [row], site = (
        Drawn(growth.draw, region),
        region.growth_curve,
        region.sites[0].standardization,
    )
    assert len(plot.points("Growth curve")[0]) > 100
    assert plot.reading("Growth curve", 321) == pytest.approx(row.value)
    assert plot.extent("95% limits", gumbel_variate(321)) == pytest.approx((row.lower, row.upper))
    assert plot.points("Site jucar")[1].max() == pytest.approx(
        (12_000 - site["location"]) / site["scale"]
    )


def test_a_large_region_is_one_thinned_cloud_that_keeps_its_largest_flood():
    flows = 500 + 100 * np.random.default_rng(0).gumbel(size=(150, 60))
    region = region_of(
        {f"s{i}": {"observations": row.tolist()} for i, row in enumerate(flows)},
        method="index_flood",
        interval="none",
        simulations=100,
    )
    cloud = Drawn(growth.draw, region).points("Floods")[1]
    assert len(cloud) < flows.size / 4
    assert cloud.max() == pytest.approx((flows / flows.mean(axis=1, keepdims=True)).max(), rel=0.01)


def test_a_new_sites_heavy_tail_gets_a_logarithmic_axis():
    region = region_of({name: RIVERS[name] for name in ("jucar", "turia")}, return_periods=[1e5])
    assert Drawn(growth.draw, region).axes.get_yscale() == "log"
    assert Drawn(growth.draw, region, "linear").axes.get_yscale() == "linear"
