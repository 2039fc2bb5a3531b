"""The published and recomputed cases of peaks, populations and extensions, and Norway's rivers."""

import csv
import importlib.util
import json
from collections import Counter, defaultdict

import numpy as np
import pytest

import riada
from tests.support.rivers import shared_file

pytestmark = pytest.mark.external


def test_the_reference_cases_hold(client):
    spec = importlib.util.spec_from_file_location("check", shared_file("reference/check.py"))
    check = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(check)
    cases = json.loads(shared_file("reference/peaks.json").read_text("utf-8"))
    base = str(client.base_url).rstrip("/")
    assert {own["name"]: check.faults(base, own) for own in cases} == {c["name"]: [] for c in cases}


@pytest.mark.parametrize("name", ["gumbel", "gev"])
def test_norways_rain_and_snow_floods_get_a_sane_fit_or_a_clear_refusal(name):
    floods = defaultdict(list)
    with shared_file("data/bulk/norway_amax.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            cause = row["rain_fraction"] and ("snow", "rain")[float(row["rain_fraction"]) >= 0.67]
            floods[row["station"]].append({"value": float(row["flow"]), "population": cause})
    sites = [{"id": key, "record": {"observations": own}} for key, own in floods.items()]
    asked = {"sites": sites, "distribution": name, "by_population": True, "return_periods": [100]}
    for entry in riada.run("batch", asked).results:
        counts = Counter(own["population"] for own in floods[entry.id] if own["population"])
        if len(counts) < 2 or min(counts.values()) < (5 if name == "gumbel" else 6):
            assert entry.error.code in ("too_few_populations", "too_little_data")
        else:
            flood, flows = entry.fit.quantiles[0].value, [own["value"] for own in floods[entry.id]]
            assert np.quantile(flows, 0.85) < flood
            assert flood < 2.5 * max(flows) or entry.fit.warnings
