import csv

import pytest

import riada
from riada.analyses.batch.compute import fit_sites
from riada.analyses.batch.request import BatchOptions
from riada.core.errors import AnalysisError, attempt
from riada.formats.writers.batch_table import batch_csv
from riada.records.sources import lookup_in
from tests.support.jobs import record
from tests.support.rivers import RIVERS, fitted, values


def test_a_stored_station_past_todays_limits_costs_only_its_own_entry():
    lookup = lookup_in({"stations": {"long": {"id": "long", "record": record(years=10_001)}}})
    sites = [{"station_id": "long"}, {"id": "good", "record": record()}]
    refused, good = fit_sites(BatchOptions(distribution="gumbel"), sites, lookup, first=5)
    assert refused.error.code == "limit_exceeded"
    assert refused.error.field == "request.sites.5.station_id"
    assert good.fit.quantiles


def test_the_table_says_which_covariates_each_row_is_for():
    flows = enumerate(record(years=40)["observations"], start=1980)
    site = {"id": "a", "record": {"observations": [{"year": y, "value": v} for y, v in flows]}}
    options = BatchOptions(
        distribution="gumbel",
        return_periods=[100],
        covariates={"location": ["year"]},
        at=[{"year": 1990}, {"year": 2050}],
    )
    [entry] = fit_sites(options, [site], lookup_in({}), first=0)
    rows = csv.DictReader("".join(batch_csv([entry.model_dump_json()])).splitlines())
    assert [row["at"] for row in rows] == ["year=1990.0", "year=2050.0"]


@pytest.mark.parametrize(
    "options",
    [
        {"distribution": "gev"},
        {"distribution": "gev", "method": "lmoments", "interval": "none"},
        {"distribution": "gamma", "method": "moments", "interval": "none"},
        {"distribution": "lp3", "method": "moments", "interval": "none", "regional_skew": {"value": 0.1, "mse": 0.2}},
    ],
)  # fmt: skip
def test_each_site_gets_the_answer_or_the_refusal_that_it_would_get_alone(options):
    dry = {"observations": [0, 0, *record(3, years=20)["observations"]]}
    records = [record(1), RIVERS["jucar"], dry, record(2, years=3), record(4, years=60)]
    sites = [{"id": str(number), "record": own} for number, own in enumerate(records)]
    entries = fit_sites(BatchOptions(**options), sites, lookup_in({}), first=0)
    for entry, own in zip(entries, records, strict=True):
        alone = attempt(fitted, own, **options)
        if isinstance(alone, AnalysisError):
            assert (entry.error.code, entry.error.message) == (alone.code, alone.message)
        else:
            assert values(entry.fit) == pytest.approx(values(alone))
            assert entry.fit.log_likelihood == pytest.approx(alone.log_likelihood)
            assert [w.text for w in entry.fit.warnings] == [w.text for w in alone.warnings]


def test_an_entry_lists_its_floods_only_if_asked_and_the_diagram_needs_none(tmp_path):
    sites = {"turia": RIVERS["turia_systematic"], "jucar": RIVERS["jucar"]}
    short, long = (riada.batch(sites, "gev", plotting_positions=asked) for asked in (False, True))
    alone = fitted("jucar", "gev")
    assert short.results[1].fit.plotting_positions == []
    assert long.results[1].fit.plotting_positions == alone.plotting_positions
    ratios = riada.diagnose(sites["turia"]).lmoments
    assert short.results[0].ratios[:2] == pytest.approx((ratios.t3, ratios.t4))
    for name, batch in (("short", short), ("long", long)):
        riada.plot(batch, tmp_path / f"{name}.svg")
    assert (tmp_path / "short.svg").read_bytes() == (tmp_path / "long.svg").read_bytes()
