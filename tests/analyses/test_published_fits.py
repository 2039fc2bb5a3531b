"""The printed results of Francés (1995), and maxima found by a separate SciPy search."""

import pytest
from scipy import stats

from riada.analyses.regional_fit.compute import fit_region
from riada.analyses.regional_fit.request import RegionalFitRequest
from tests.support.rivers import RIVERS, codes, fitted, values

YEARS = [10, 50, 100, 500, 1000]
NAMES = ("lambda1", "theta1", "lambda2", "theta2")
ADOPTED = {  # Table 6.11
    "jucar": dict(zip(NAMES, (3.799, 0.00635, 0.0946, 0.0002003), strict=True)),
    "turia": dict(zip(NAMES, (5.028, 0.02584, 0.09544, 0.0008152), strict=True)),
    "segura": dict(zip(NAMES, (3.258, 0.01687, 0.254, 0.002492), strict=True)),
}


@pytest.mark.parametrize(
    ("river", "printed"),
    [
        ("jucar_systematic", [1377.3, 2171.7, 2507.5, 3283.6, 3617.3]),
        ("turia_systematic", [519.55, 827.45, 957.61, 1258.4, 1387.7]),
    ],
)
def test_gumbel_quantiles_are_the_printed_ones_and_are_called_poor(river, printed):
    result = fitted(river, "gumbel", return_periods=YEARS)
    assert values(result) == pytest.approx(printed, rel=1e-3)
    assert "poor_fit" in codes(result)


TABLES_6_6_AND_6_7 = {
    "jucar_systematic": ((3.757, 0.006205, 0.06172, 0.0001454), (697.38, 7678.9, 12480, 23575, 28344)),
    "jucar": ((3.775, 0.006276, 0.07223, 0.0002147), (711.67, 5934.5, 9186.7, 16702, 19933)),
    "turia_systematic": ((5.117, 0.02633, 0.1393, 0.0007194), (390.37, 2684, 3654.6, 5897.5, 6861.8)),
    "turia_long": ((5.124, 0.02644, 0.1335, 0.0008073), (310.23, 2339.4, 3204.3, 5202.9, 6062.1)),
    "turia": ((5.132, 0.02654, 0.132, 0.0008416), (292.82, 2230.5, 3060, 4977.1, 5801.2)),
}  # fmt: skip


@pytest.mark.parametrize("river", TABLES_6_6_AND_6_7)
def test_tcev_fits_are_the_printed_ones(river):
    parameters, floods = TABLES_6_6_AND_6_7[river]
    result = fitted(river, return_periods=YEARS)
    assert list(result.parameters.values()) == pytest.approx(parameters, rel=0.01)
    assert values(result)[0] == pytest.approx(floods[0], rel=0.015)  # The curve's elbow.
    assert values(result)[1:] == pytest.approx(floods[1:], rel=0.003)


@pytest.mark.parametrize(
    ("river", "half_width"),
    [
        ("jucar_systematic", 24665), ("jucar", 12711), ("turia_systematic", 6133.9),
        ("turia", 3251.4), ("segura_systematic", 1503.5), ("segura", 1201.8),
    ],
)  # fmt: skip
def test_cramer_rao_limits_are_those_of_table_6_13(river, half_width):
    parameters = ADOPTED[river.split("_")[0]]
    [flood] = fitted(river, method="given", parameters=parameters, return_periods=[1000]).quantiles
    assert flood.upper - flood.value == pytest.approx(half_width, rel=0.003)


def test_a_sound_fit_has_no_warning_and_a_cut_limit_has_one():
    assert codes(fitted("jucar", return_periods=[10, 100, 1000])) == []
    short = fitted("jucar_systematic", return_periods=[100], interval="crlb")
    assert short.quantiles[0].lower == 0
    assert codes(short) == ["crlb_unreliable"]


def test_the_segura_has_two_maxima_and_the_printed_one_is_the_lower():
    result = fitted("segura", return_periods=[1000])
    [rival] = result.alternative_optima
    assert (result.log_likelihood, rival.log_likelihood) == pytest.approx(
        (-395.4245, -396.4296), abs=1e-3
    )
    assert values(result) == pytest.approx([1377.1], rel=0.003)
    assert "multiple_optima" in codes(result)
    from_print = fitted("segura", start=ADOPTED["segura"], return_periods=YEARS)
    assert values(from_print) == pytest.approx([375.64, 1015.8, 1295.9, 1943.4, 2221.7], rel=0.015)
    assert values(from_print)[-1] == pytest.approx(values(rival)[0])


@pytest.mark.parametrize(
    ("river", "log_likelihood", "flood"),
    [
        ("beargrass", -132.936, 130.3),
        ("santa_cruz", -289.7011, 7218.6),
        ("huites", -465.8829, 17469.2),
        ("la_cuna", -408.4541, 2183.6),
        ("st_marys", -451.5972, 848.0),
    ],
)
def test_campos_arandas_rivers_reach_their_maxima(river, log_likelihood, flood):
    result = fitted(river, return_periods=[100])
    assert result.log_likelihood == pytest.approx(log_likelihood, abs=0.002)
    assert values(result) == pytest.approx([flood], rel=0.003)
    assert ("reduced_to_gumbel" in codes(result)) == (river == "st_marys")


def test_the_jucar_and_turia_region_is_the_printed_one():
    """Tables 6.8, 6.9 and 6.12."""
    request = {
        "method": "frances",
        "sites": [{"id": name, "record": RIVERS[name]} for name in ("jucar", "turia")],
        "return_periods": [5, 50, 100, 500, 1000, 10_000],
    }
    region = fit_region(RegionalFitRequest.model_validate(request))
    assert list(region.regional_parameters.values()) == pytest.approx(
        [0.9633, 1.0434, 0.0906, 0.0329], rel=0.003
    )
    printed = [
        (2, [522.11, 7707.6, 11193, 19248, 22711, 34208],
         [139.2, 3668.9, 5063.9, 8935.7, 10692, 16643]),
        (4, [139.14, 1904.7, 2761.2, 4740.4, 5591.3, 8416.2],
         [34.97, 910.57, 1258.2, 2219.3, 2654.9, 4130.1]),
    ]  # fmt: skip
    for site, (outliers, floods, reach) in zip(region.sites, printed, strict=True):
        assert site.outlier_count == outliers
        gauged = sorted(o["value"] for o in RIVERS[f"{site.id}_systematic"]["observations"])
        location, scale = stats.gumbel_r.fit(gauged[:-outliers])
        assert site.standardization["location"] == pytest.approx(location, rel=1e-5)
        assert site.standardization["theta"] == pytest.approx(1 / scale, rel=1e-5)
        assert site.parameters == pytest.approx(ADOPTED[site.id], rel=0.003)
        assert values(site) == pytest.approx(floods, rel=0.002)
        assert [q.upper - q.value for q in site.quantiles] == pytest.approx(reach, rel=0.06)
