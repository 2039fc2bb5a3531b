"""A strong trend or jump in the gauged years is told on every fit, and chance seldom is."""

import numpy as np
import pytest
from scipy import signal, stats

import riada
from riada.analyses.fit import change
from riada.analyses.fit.change import change_notices
from riada.analyses.fit.quality import quality_of
from riada.frequency.diagnostics.series_tests import likeliest_jump
from riada.records.record import Record
from tests.support.rivers import RIVERS, bulk_stations, codes, fitted

CODE = "trend_or_jump"
SEGURA = RIVERS["segura_systematic"]
STEADY = [231, 148, 472, 305, 289, 112, 339, 441, 179, 252, 686, 153, 198, 366, 274]


def told(result):
    [message] = [warning.message for warning in result.warnings if warning.code == CODE]
    return message


def dated(flows):
    return [{"year": year, "value": flow} for year, flow in enumerate(flows, start=1801)]


def found(observations=(), **fields):
    record = Record(observations=list(observations), **fields)
    return " ".join(notice.message for notice in change_notices(record, record.table()))


@pytest.mark.parametrize(
    "options",
    [{}, {"distribution": "gev"}, {"distribution": "gev", "method": "lmoments"},
     {"distribution": "lp3", "method": "ema"}],
)  # fmt: skip
def test_the_seguras_fall_is_told_with_its_year_its_size_and_the_way_out(options):
    message = told(riada.fit(SEGURA, interval="none", **options))
    # The middle flows of Francés's table are 158 and 161, and then 37 and 37.
    assert "fall after 1954" in message
    assert "159.5 from 1912 to 1954, and 37 from 1955 to 1983" in message
    assert "from 1955 on (years.start)" in message
    assert "covariate" in message


def test_history_takes_no_part_and_the_map_calls_the_fit_poor():
    fit = fitted("segura", "gev", interval="crlb")
    assert told(fit) == told(fitted(SEGURA, "gev", interval="none"))
    flag, reason = quality_of(fit.model_dump(mode="json"))
    assert (flag, "changed strongly" in reason) == ("poor", True)


@pytest.mark.external
def test_a_river_that_has_dried_up_is_told():
    assert "Floods fall after" in told(riada.fit(bulk_stations()["06821500"]))


@pytest.mark.parametrize(
    "way", [{"years": {"start": 1955}}, {"covariates": {"location": ["year"]}}]
)
def test_either_way_out_ends_the_warning(way):
    assert CODE not in codes(fitted(SEGURA, "gumbel", interval="none", **way))


def test_an_average_tests_its_record_once(monkeypatch):
    tested = []
    monkeypatch.setattr(change, "likeliest_jump", lambda own: tested.append(own) or (0, 0.0))
    riada.fit(dated([flow + 0.125 for flow in STEADY]))
    assert len(tested) == 1


def test_a_batch_and_a_hierarchical_region_tell_it_of_that_site_alone():
    sites = {"segura": SEGURA, "jucar": RIVERS["jucar_systematic"]}
    batch = riada.run("batch", {"sites": sites, "distribution": "gumbel"})
    assert [CODE in codes(entry.fit) for entry in batch.results] == [True, False]
    region = riada.fit_region(sites, method="hierarchical", distribution="gev")
    assert "fit this site alone" in told(region.sites[0])
    assert CODE not in codes(region.sites[1])


@pytest.mark.parametrize("method", ["frances", "index_flood"])
def test_a_classical_region_tells_it_of_that_site_alone(method):
    sites = {"segura": SEGURA, "jucar": RIVERS["jucar_systematic"]}
    region = riada.fit_region(sites, method=method, interval="none", simulations=100)
    assert "fall after 1954" in told(region.sites[0])
    assert CODE not in codes(region.sites[1])


def test_the_deviate_is_mann_and_whitneys_with_ties():
    flows = np.array([0, 3, 0, 1, 2, 2, 0, 1, 5, 4, 3, 9, 4, 4, 7.0])
    cut, deviate = likeliest_jump(flows)
    test = stats.mannwhitneyu(flows[:8], flows[8:], method="asymptotic", use_continuity=False)
    assert (cut, deviate) == (7, pytest.approx(stats.norm.isf(test.pvalue / 2)))
    assert likeliest_jump(np.ones(20))[1] == 0


def test_a_dam_in_the_last_years_is_found_whatever_the_order_of_the_rows():
    rows = dated(STEADY * 3 + [flow / 10 for flow in STEADY[:8]])
    assert "fall after 1845" in found(rows)
    assert found(rows[::-1]) == found(rows)


def test_a_river_that_begins_to_run_dry_is_found():
    assert "and 0 from 1816" in found(dated(STEADY + [0, 0, 30] * 5))


def test_flows_with_no_years_may_be_sorted():
    assert not found(sorted(STEADY * 3))


def test_a_sure_but_slight_change_is_not_told():
    assert not found(dated([1000 + year for year in range(100)]))


def test_a_gauge_that_stops_measuring_small_floods_is_no_change():
    rows = dated(STEADY * 8)
    rows[60:] = [
        row if row["value"] > 350 else {"type": "upper_bound", "year": row["year"], "upper": 350}
        for row in rows[60:]
    ]
    assert not found(rows)


def test_peaks_are_judged_by_each_years_largest():
    coverage = dict.fromkeys(range(1801, 1831), 1.0)
    peaks = {"threshold": 100, "years": 30, "coverage": coverage}
    assert "and 100 or less from 1816" in found(peaks=peaks | {"floods": dated(STEADY)})
    assert not found(peaks=peaks | {"floods": dated(STEADY * 2)})


SOUND = {
    "gumbel": lambda z: 100 + 30 * stats.gumbel_r.ppf(stats.norm.cdf(z)),
    "lognormal": lambda z: np.exp(1.2 * z),
    "ties": lambda z: np.round(np.exp(0.8 + 0.7 * z)),
    "dry years": lambda z: np.maximum(np.exp(z) - 0.6, 0),
}


@pytest.mark.parametrize("kind", SOUND)
@pytest.mark.parametrize("years", [20, 50, 120])
@pytest.mark.slow
def test_under_3_percent_of_sound_records_are_told_though_wet_years_follow_wet(kind, years):
    noise = np.random.default_rng(years).normal(size=(500, years))
    flows = SOUND[kind](signal.lfilter([np.sqrt(1 - 0.2**2)], [1, -0.2], noise))
    assert np.mean([bool(found(dated(own))) for own in flows.tolist()]) < 0.03
