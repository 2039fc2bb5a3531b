import pytest

from riada.analyses.fit.quality import quality_of
from riada.records.staleness import staleness


def fit(years=40, limits=(80, 160), codes=(), interval="credible"):
    rare = {"return_period": 10_000, "lower": 0, "upper": 1e9}
    return {
        "record_summary": {"years": years},
        "warnings": [{"code": code} for code in codes],
        "interval": {"method": interval},
        "quantiles": [rare, {"return_period": 100, "lower": limits[0], "upper": limits[1]}],
    }


@pytest.mark.parametrize(
    ("changes", "flag", "words"),
    [
        ({"codes": ["reduced_to_gumbel"]}, "good", "Nothing"),
        ({"years": 19}, "fair", "short"),
        ({"years": 9}, "poor", "only 9 years"),
        ({"limits": (50, 150)}, "fair", "100-year flood are a factor of 3.0"),
        ({"limits": (20, 120)}, "poor", "factor of 6.0"),
        ({"limits": (0, 120)}, "poor", "is zero"),
        ({"limits": (80, None)}, "poor", "not found"),
        ({"limits": (None, None), "interval": "none"}, "fair", "No confidence limits"),
        ({"codes": ["discordant_site", "discordant_sites"]}, "poor", "station does not seem"),
        ({"codes": ["wide_interval", "years_left_out"]}, "fair", "over ten times its flood"),
        ({"codes": ["my_own_doubt"]}, "fair", "my own doubt"),
        ({"codes": ["zero_flows", "poor_fit"]}, "poor", "does not fit"),
    ],
)
def test_the_flag_is_the_worst_finding_and_says_why(changes, flag, words):
    found = quality_of(fit(**changes))
    assert (found.flag, words in found.reason) == (flag, True), found


@pytest.mark.parametrize(
    ("flows", "flag"), [([5, 6, 7], "fair"), ([5, 6.5], "poor"), ([5], "poor")]
)
def test_a_stale_fit_is_poor_only_if_years_were_changed_or_dropped(flows, flag):
    stale = staleness({"record": {"observations": [5, 6]}}, {"record": {"observations": flows}})
    found = quality_of(fit(), stale=stale)
    assert found.flag == flag
    assert "refresh their publication" in found.reason
