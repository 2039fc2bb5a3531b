"""What the catalog offers is what the service answers."""

import pytest

from tests.support.jobs import record

PEAKS = {"peaks": {"threshold": 100, "years": 10, "floods": [103 + 2 * n**2 for n in range(25)]}}


@pytest.fixture(scope="module")
def catalog(client):
    return client.get("/v1/catalog").json()


def families(catalog, test):
    return {own["name"] for own in catalog["families"] if test(own)}


def test_the_average_comes_first_and_then_every_family(client, catalog):
    listed = [own["name"] for own in client.get("/v1/distributions").json()["items"]]
    assert [own["name"] for own in catalog["families"]] == ["average", *listed]
    assert catalog["families"][0]["methods"] == ["bayes"]


def test_the_families_that_it_denies_peaks_are_refused_for_them(client, catalog):
    denied = families(catalog, lambda own: not own["takes_peaks"])
    assert denied == {"ev4", "ln4", "tdf", "gpa", "wakeby"}
    for name in denied:
        assert client.post("/v1/fits", json={"record": PEAKS, "distribution": name}).is_client_error
    assert client.post("/v1/fits", json={"record": PEAKS, "distribution": "gumbel"}).is_success


def test_options_go_with_their_methods_and_families(catalog):
    methods = catalog["methods"]
    assert {name for name in methods if "regional_skew" in methods[name]["options"]} == {
        "ema",
        "moments",
    }
    trending = families(catalog, lambda own: "covariates" in own["options"])
    assert trending == {"average", "gumbel", "gev", "glo", "gpa"}
    assert ["low_outliers", "peaks"] in catalog["apart"]
    assert ["by_population", "peaks"] not in catalog["apart"]


@pytest.mark.parametrize("method", ["ml", "moments", "ema"])
def test_a_methods_first_interval_is_its_default(client, catalog, method):
    request = {"record": record(years=30), "distribution": "lp3", "method": method}
    fit = client.post("/v1/fits", json=request | {"return_periods": [100]}).json()
    assert fit["interval"]["method"] == catalog["methods"][method]["intervals"][0]


def test_a_regions_families_and_limits_follow_its_method_and_estimator(catalog):
    regions = {(own["method"], own["estimator"]): own for own in catalog["regions"]}
    assert [key for key, own in regions.items() if "profile" in own["intervals"]] == [
        ("joint_ml", None)
    ]
    assert regions["index_flood", "ml"]["distributions"] == ["gev", "glo", "ln3", "p3"]
    assert "wakeby" in regions["index_flood", "lmoments"]["distributions"]
    assert regions["hierarchical", None]["distributions"][0] == "average"


def test_the_page_has_the_labels_by_which_messages_name_its_fields(client, catalog):
    page = client.get("/").text
    assert f'<label for="decimal">{catalog["labels"]["decimal"]}</label>' in page
    assert "{{" not in page
