"""A basin's area, an upper limit and the small floods, from a file to what its user reads."""

import json
import shlex
import sqlite3
from contextlib import closing

import pytest

import riada
from riada.analyses.comparison.result import Comparison
from riada.cli import main
from riada.client import Client
from riada.frequency.bayes import posterior
from riada.store.published_fits import region_outcomes
from riada.views.files import plot_of, report_of
from riada.views.fit import frequency
from riada.views.shared import timeline
from tests.plots.pages import Page
from tests.plots.sheets import Drawn
from tests.plots.test_covariate import RECORD as TRENDING
from tests.support.rivers import fitted

# The median is 600, so the cuts are at 200 and 300.
FLOWS = [0, 12, 420, 450, 480, 510, 540, 570, 600, 640, 690, 750, 820, 900, 1100, 1400, 2100]
AREAS = {"upper": 100, "lower": 1000}
# Francou and Rodier: 10⁶ (A / 10⁸)^(1 - K / 10), with K = 6.5.
ENVELOPES = {"upper": 7943.28, "lower": 17782.79}
SMALL = "2 years under 200 m³/s counted only as small, and any up to 300 m³/s partly so"
ENVELOPE = "7,943 m³/s, from the world's envelope of floods for the basin's area"


def rows_of(*stations):
    """Shuffled, so that they have no trend."""
    flows = [FLOWS[index * 7 % len(FLOWS)] for index in range(len(FLOWS))]
    return [f"{own},{year},{flow}" for own in stations for year, flow in enumerate(flows, 1980)]


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texts = {
        "one.csv": ["station,year,flow (m3/s),area_km2", *(f"{r},100" for r in rows_of("upper"))],
        "two.csv": ["station,year,flow (m3/s)", *rows_of(*AREAS)],
        "list.csv": ["station,area_km2", *(f"{own},{area}" for own, area in AREAS.items())],
    }
    for name, lines in texts.items():
        (tmp_path / name).write_text("\n".join(lines))


@pytest.fixture
def answer(files, capsys):
    def answer(line):
        assert main([*shlex.split(line), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return answer


@pytest.fixture
def region(files):
    place = {"id": "dam", "descriptors": {"area_km2": 100}}
    sites = riada.read("two.csv", "list.csv").stations
    more = [own.model_copy(update={"id": f"{own.id}{n}"}) for own in sites for n in range(2)]
    return riada.fit_region([*sites, *more], ungauged=[place])


@pytest.mark.parametrize(
    ("line", "envelope"),
    [
        ("fit one.csv", "upper"),
        ("fit two.csv list.csv --station lower", "lower"),
        ("fit one.csv --area-km2 1000", "lower"),
    ],
)
def test_a_fit_takes_the_area_of_its_file_its_list_or_its_flag(answer, line, envelope):
    limit = {"source": "envelope", "value": pytest.approx(ENVELOPES[envelope])}
    assert answer(line)["upper_limit"] == limit


def test_the_json_of_a_station_a_request_or_a_fit_keeps_its_area(answer, tmp_path):
    station = riada.read("one.csv").stations[0].model_dump(mode="json")
    request = {"record": station["record"], "area_km2": 100, "seed": 1}
    for document in (station, request, answer("fit one.csv")):
        (tmp_path / "own.json").write_text(json.dumps(document))
        assert riada.read("own.json").stations[0].area_km2 == 100
        assert answer("fit own.json")["request"]["area_km2"] == 100


def test_one_family_is_not_given_the_files_area(answer):
    assert "area_km2" not in answer("fit one.csv -d gumbel")["request"]
    assert riada.fit("one.csv", "gumbel").request.area_km2 is None


def test_a_comparison_takes_the_area_of_its_file_or_its_flag(answer):
    for flags, area in (("", 100), ("--area-km2 1000", 1000)):
        advised = answer(f"compare one.csv -m gumbel {flags}")["recommended"]
        assert advised["request"]["area_km2"] == area


def test_each_site_of_a_batch_or_a_region_has_the_envelope_of_its_listed_area(answer):
    batch = [entry["fit"] for entry in answer("batch two.csv list.csv")["results"]]
    for fits in (batch, answer("region two.csv list.csv")["sites"]):
        limits = [fit["upper_limit"]["value"] for fit in fits]
        assert sorted(limits) == pytest.approx([*ENVELOPES.values()])


@pytest.mark.parametrize("flags", ["--fit", "--publish", "--publish --method hierarchical"])
def test_imported_stations_are_fitted_under_their_envelopes(files, tmp_path, monkeypatch, flags):
    monkeypatch.setenv("RIADA_DATABASE_URL", f"sqlite:///{tmp_path}/store.db")
    assert main(["import", "two.csv", "list.csv", *flags.split()]) == 0
    with closing(sqlite3.connect("store.db")) as store:
        fits = [json.loads(text) for [text] in store.execute("select document from fits")]
    limits = {fit["station_id"]: fit["upper_limit"]["value"] for fit in fits}
    assert limits == pytest.approx(ENVELOPES)


def test_flags_give_an_uncertain_limit_and_turn_small_floods_off(answer):
    fit = answer("fit one.csv --upper-limit 5000:800 --low-outliers none")
    assert fit["upper_limit"] == {"source": "request", "value": 5000, "sd": 800}
    assert fit["low_outliers"] is None
    low = answer("fit one.csv -d gev --method bayes --low-outliers small-floods")["low_outliers"]
    assert (low["method"], low["count"]) == ("small_floods", 2)
    assert answer("fit one.csv -d gev --low-outliers 430")["low_outliers"]["count"] == 3


def test_an_uncertain_limit_by_likelihood_is_refused_at_its_flag(files, capsys):
    assert main(["fit", "one.csv", "-d", "ev4", "--upper-limit", "5000:800"]) != 0
    assert "--upper-limit: An uncertain limit needs method bayes." in capsys.readouterr().err


def test_python_takes_the_area_of_a_path_or_a_station_unless_told_otherwise(files):
    read = riada.read("one.csv")
    for record in ("one.csv", read, read.stations[0]):
        assert riada.fit(record).upper_limit.value == pytest.approx(ENVELOPES["upper"])
    assert riada.fit(read, area_km2=1000).upper_limit.value == pytest.approx(ENVELOPES["lower"])
    assert riada.fit(read, area_km2=None).upper_limit is None
    assert riada.batch(read).results[0].fit.upper_limit.value == pytest.approx(ENVELOPES["upper"])


def test_the_client_sends_the_area_of_a_file(files, client):
    with Client(str(client.base_url)) as service:
        read = riada.read("one.csv")
        assert service.fit(read).upper_limit.value == pytest.approx(ENVELOPES["upper"])
        assert service.compare(read, ["gumbel"]).recommended.request.area_km2 == 100


def test_a_fit_and_a_comparison_tell_of_both_in_their_text_and_their_report(files):
    for result in (riada.fit("one.csv"), riada.compare("one.csv", ["gumbel"])):
        text = " ".join(str(result).split())
        assert f"small floods: {SMALL}" in text
        assert f"upper limit: {ENVELOPE}" in text
        page = Page(result)
        assert (page.facts["Small floods"], page.facts["Upper limit"]) == (SMALL, ENVELOPE)
        assert page.request["area_km2"] == 100


def test_a_comparison_stored_with_no_curves_claims_neither(files):
    stored = riada.compare("one.csv", ["gumbel"]).model_dump(mode="json")
    for name in ("curves", "low_outliers", "upper_limit"):
        del stored["recommended"][name]
    assert not {"Small floods", "Upper limit"} & Page(Comparison(**stored)).facts.keys()


def test_a_region_tells_of_both_for_each_site_and_place(region):
    rows = Page(region).rows["tails"]
    assert ["upper", "2 under 200 m³/s", "7,943 m³/s (envelope)"] in rows
    assert ["dam", "none", "7,943 m³/s (envelope)"] in rows
    lines = [" ".join(line.split()) for line in str(region).splitlines()]
    assert "lower 2 under 200 m³/s 17,783 m³/s (envelope)" in lines


def test_the_legends_speak_of_small_floods_and_give_an_uncertain_limit(files):
    fit = riada.fit("one.csv", upper_limit={"method": "fixed", "value": 5000, "sd": 800})
    for figure in (frequency, timeline):
        labels = Drawn(figure.draw, fit).labels
        assert "Small-flood threshold, 200 (2 years below)" in labels
        assert "Flood counted only as small" in labels
        assert "outlier" not in " ".join(labels)
    assert "Upper limit, 5,000 ± 800" in Drawn(frequency.draw, fit).labels
    assert Page(fit).facts["Upper limit"] == "5,000 ± 800 m³/s, as given"


@pytest.mark.slow
def test_plots_and_reports_of_bayesian_results_draw_no_sample(region, monkeypatch):
    labelled = [{"value": flow, "population": "ab"[n % 2]} for n, flow in enumerate(FLOWS[2:] * 2)]
    results = [
        riada.fit("one.csv"),
        riada.compare("one.csv", [{"distribution": "gev", "method": "bayes"}]),
        fitted(TRENDING, "average", covariates={"location": ["year"]}),
        fitted(labelled, "gumbel", method="bayes", by_population=True),
        region,
        next(region_outcomes(region)).result(region.sites[0].record),
    ]
    sampled, draws = [], posterior._draws
    monkeypatch.setattr(posterior, "_draws", lambda *own: sampled.append(own) or draws(*own))
    for result in results:
        assert b"95% limits" in plot_of(result, "svg")
        report_of(result)
    assert not sampled
    riada.fit("one.csv")
    assert sampled
