"""MOVE.3."""

import numpy as np
import pytest

import riada
from riada.frequency.extension import extended_moments, variance_of_variance
from tests.support.rivers import codes, fitted


def gauges(correlation=0.93, shared=18, years=70, seed=4):
    x, noise = np.random.default_rng(seed).normal(size=(2, years))
    y = correlation * x + np.sqrt(1 - correlation**2) * noise
    long = [{"year": 1951 + n, "value": 10 ** (3 + 0.2 * z)} for n, z in enumerate(x)]
    short = [{"year": 1951 + n, "value": 10 ** (2 + 0.3 * z)} for n, z in enumerate(y)]
    return short[-shared:], long


def extended(short, long, periods=(), **index):
    record = {"observations": short, "periods": list(periods)}
    index = {"name": "Long", "record": {"observations": long}} | index
    return riada.run("extension", {"record": record, "index": index})


def logarithms(observations):
    return np.log10([own["value"] for own in observations])


@pytest.mark.parametrize(("n1", "n2", "rho"), [(12, 40, 0.85), (25, 15, 0.97)])
def test_the_moments_are_unbiased_and_vary_as_matalas_and_jacobs_say(n1, n2, rho):
    rng = np.random.default_rng(0)
    x, noise = rng.normal(size=(2, 12_000, n1 + n2))
    y = rho * x + np.sqrt(1 - rho**2) * noise
    found = np.array([extended_moments(b[:n1], a[:n1], a[n1:]) for a, b in zip(x, y, strict=True)])
    assert found[:, :2].mean(axis=0) == pytest.approx([0, 1], abs=0.012)
    assert found[:, 1].var() == pytest.approx(variance_of_variance(n1, n2, rho), rel=0.06)


def test_a_perfect_neighbour_gives_every_missing_flood_back():
    truth, long = gauges(correlation=1, shared=70)
    result = extended(truth[-15:], long)
    assert (result.years_added, result.slope) == (55, pytest.approx(1.5))
    flows = [own.value for own in result.record.observations]
    assert flows == pytest.approx([own["value"] for own in truth])


def test_the_latest_missing_years_give_the_longer_record_the_extended_moments():
    short, long = gauges()
    result = extended(short[::-1], long)
    years = [own.year for own in result.record.observations]
    assert years == list(range(2003 - result.years_added, 2021))
    y, x = logarithms(short), logarithms(long)
    slope, intercept = np.polyfit(x[-18:], y, 1)
    longer = np.log10([own.value for own in result.record.observations])
    assert longer.mean() == pytest.approx(intercept + slope * x.mean())
    assert longer.var(ddof=1) == pytest.approx(extended_moments(y, x[-18:], x[:-18]).variance)
    assert result.correlation == pytest.approx(np.corrcoef(x[-18:], y)[0, 1])


def test_added_years_stay_marked_in_what_is_made_from_the_record():
    result = extended(*gauges())
    added = [own.year for own in result.record.observations if own.extended_from == "Long"]
    assert added == [own.year for own in result.pairs if own.added]
    record = result.record.model_dump(mode="json")
    fit = fitted(record, "lp3", method="ema")
    assert sorted(own.year for own in fit.plotting_positions if own.extended) == added
    assert fit.record_summary.extended_years == len(added) == result.years_added
    tested = riada.run("diagnostics", {"record": record})
    compared = riada.run("comparison", {"record": record, "models": ["gumbel"]})
    hindcast = {"sites": [{"id": "a", "record": record}], "models": ["gumbel"], "folds": 2}
    scored = riada.run("hindcast", hindcast)
    assert all("extended_record" in codes(own) for own in (fit, tested, compared, scored))
    assert tested.sample_size == 18


def test_a_year_that_history_covers_is_not_added_and_the_neighbours_history_is_not_used():
    short, long = gauges()
    period = {"type": "threshold", "start": 1998, "end": 2002, "threshold": 900}
    result = extended(short, long, [period])
    assert max(own.year for own in result.pairs if own.added) == 1997
    noted = {
        "observations": long,
        "periods": [period | {"start": 1900, "end": 1960, "threshold": 1}],
    }
    assert extended(short, long, record=noted).available_years == 42


SHORT, LONG = gauges()


@pytest.mark.parametrize(
    ("short", "long", "expected"),
    [
        (*gauges(correlation=0.5), ("weak_correlation", "index")),
        (*gauges(correlation=-0.95), ("weak_correlation", "index")),
        (SHORT[:9], LONG, ("short_overlap", "index")),
        (LONG, SHORT, ("nothing_to_add", "index")),
        ([own["value"] for own in SHORT], LONG, ("undated_observation", "record.observations")),
        (SHORT, [LONG[0] | {"value": 0}, *LONG[1:]], ("zero_flows_unsupported", "index.record.observations")),
        ([own | {"value": 5} for own in SHORT], LONG, ("constant_record", "record.observations")),
        ([SHORT[0] | {"extended_from": "Long"}, *SHORT[1:]], LONG, ("conflicting_fields", "record.observations")),
    ],
)  # fmt: skip
def test_an_extension_that_would_mislead_is_refused(short, long, expected):
    with pytest.raises(riada.InputError) as raised:
        extended(short, long)
    assert (raised.value.code, raised.value.field) == expected


def test_stored_stations_are_named_by_id(client):
    for name, observations in (("short", SHORT), ("long", LONG)):
        client.put(f"/v1/stations/{name}", json={"record": {"observations": observations}})
    asked = {"station_id": "short", "index": {"station_id": "long"}}
    answer = client.post("/v1/extensions", json=asked).json()
    assert (answer["index_name"], answer["slope"]) == ("long", extended(SHORT, LONG).slope)
    assert client.put("/v1/stations/longer", json={"record": answer["record"]}).is_success
    stored = client.get("/v1/stations/longer").json()["record"]["observations"]
    assert stored[0]["extended_from"] == "long"
    refused = client.post("/v1/extensions", json=asked | {"index": {"station_id": "none"}})
    assert refused.json()["field"] == "index.station_id"


def test_suggested_regions_name_the_sites_with_added_years():
    short, long = gauges()
    records = {"short": extended(short, long).record, "long": {"observations": long}}
    sites = [
        {"id": name, "record": record, "descriptors": {"area": 10.0 + len(name)}}
        for name, record in records.items()
    ]
    [notice] = riada.suggest_regions(sites).warnings
    assert (notice.code, "short" in notice.message) == ("extended_record", True)
