"""The catalogue of warnings: its wordings, its page of the manual, and the rarer warnings."""

import ast
import re
from string import Formatter

import numpy as np
import pytest

import riada
from riada.analyses.fit.bayes import cautions
from riada.core.notices import catalogue, notice, wording
from riada.core.wording import VOICES, spoken
from riada.records.staleness import staleness
from riada.store.published_fits import region_outcomes
from riada.views.registry import text_of
from tests.support import notices_page
from tests.support.rivers import RIVERS, ROOT

SOURCE = {
    path.relative_to(ROOT / "service/riada").as_posix(): [*ast.walk(ast.parse(path.read_bytes()))]
    for path in (ROOT / "service/riada").rglob("*.py")
}
TEMPLATES = {
    f"{code}.{name}": template
    for code, kind in catalogue().items()
    for name, template in kind.templates.items()
    if not name.startswith("former_")
}
SAMPLES = {
    "": "Some",
    "figures": [2.0, 5.0],
    "spans": [1950, 1951],
    "listed": ["A", "B"],
    "option": "years.start",
    "title": "joint_ml",
    "titles": ["gev", "sqrt_etmax"],
}
API_SYNTAX = re.compile(r"\w=|[a-z]_[a-z]|\b[a-z]{2,}\.[a-z]{2,}|/v1/|--[a-z]|\b(ml|null|mgbt)\b")
# Headings of a file, and methods of a frame, are spelled so for every reader.
OF_THE_USERS_TABLE = re.compile(r"\bpeak_cd\b|such as area_km2|\b(re)?set_index\(.*?\)")


def samples_for(template):
    values = {}
    for _, name, form, _ in Formatter().parse(template):
        if name and name[0] in "@#":
            values |= samples_for(form)
        elif name:
            values[name] = SAMPLES.get(form, 12)
    return values


def said(name, voice):
    return spoken(wording(name, **samples_for(TEMPLATES[name])), voice)


@pytest.mark.parametrize("voice", VOICES)
def test_every_template_is_said_in_every_voice(voice):
    assert [name for name in TEMPLATES if not re.fullmatch(r"[^{}]+", said(name, voice))] == []


def test_the_plain_voice_holds_no_api_syntax():
    plain = {name: OF_THE_USERS_TABLE.sub("", said(name, "plain")) for name in TEMPLATES}
    assert {name: text for name, text in plain.items() if API_SYNTAX.search(text)} == {}


def test_every_code_is_made_somewhere():
    texts = {
        node.value.partition(".")[0]
        for nodes in SOURCE.values()
        for node in nodes
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    }
    assert catalogue().keys() - texts == set()


def calls_of(*names):
    for path, nodes in SOURCE.items():
        for node in nodes:
            if isinstance(node, ast.Call) and getattr(node.func, "id", None) in names:
                yield path, node


def test_no_warning_is_worded_outside_the_catalogue():
    """One may be passed on under the code that it has."""
    named = [
        path
        for path, call in calls_of("Notice", "FileNotice")
        if any(own.arg == "code" and isinstance(own.value, ast.Constant) for own in call.keywords)
    ]
    assert named == []


def test_every_call_gives_its_template_all_its_values():
    lacking = {}
    for _, call in calls_of("notice", "wording"):
        given = {own.arg for own in call.keywords}
        if isinstance(name := getattr(call.args[0], "value", None), str) and None not in given:
            template = TEMPLATES[name if "." in name else f"{name}.text"]
            lacking[name] = samples_for(template).keys() - given
    assert len(lacking) > 50
    assert {name: own for name, own in lacking.items() if own} == {}


def test_a_fact_that_is_not_finite_is_only_said():
    found = notice("curve_misses_gauged_years.peaks", passed=3, flow=10.0, expected=np.inf)
    assert ("expects inf" in found.message, found.values) == (True, {"passed": 3, "flow": 10})


def test_the_manuals_page_is_current():
    assert notices_page.PAGE.read_text("utf-8") == notices_page.written(), notices_page.__doc__


def test_the_service_lists_the_catalogue(client):
    page = client.get("/v1/notices?limit=2&offset=1").json()
    assert page["total"] == len(catalogue())
    assert page["items"] == [own.model_dump() for own in [*catalogue().values()][1:3]]


def test_an_option_is_named_as_each_reader_knows_it(tmp_path):
    fit = riada.fit(dated(FLOWS), "gumbel", years={"exclude": [1800]})
    riada.report(fit, tmp_path / "fit.html")
    assert "years.exclude names 1800" in str(fit)
    assert "--exclude-years names 1800" in text_of(fit, voice="command")
    assert "“Years to leave out” names 1800" in (tmp_path / "fit.html").read_text("utf-8")


def test_a_refusal_keeps_its_voices_where_it_is_passed_on():
    peaks = {"peaks": {"threshold": 50, "years": 30, "floods": [{"value": q} for q in FLOWS]}}
    sites = [*region(FLOWS, FLOWS[::-1])["sites"], {"id": "peaks", "record": peaks}]
    [excluded] = riada.run("regional_fit", region() | {"sites": sites}).excluded_sites
    assert excluded.message.endswith("by bayes or ml.")
    assert excluded.wordings["plain"].endswith("by Bayesian inference or maximum likelihood.")


def test_a_stale_fit_says_what_changed():
    was = {"record": {"observations": dated(FLOWS)}}
    rated = {"record": was["record"] | {"rating_errors": [{"start": 1950, "end": 1960}]}}
    found = staleness(was, rated).notice
    assert (found.code, found.values) == ("stale_fit", {"change": "Adds rating errors."})


def gumbel(seed, count=30):
    return np.random.default_rng(seed).gumbel(200, 50, count).round(1).tolist()


def dated(flows, first=1950, **more):
    return [{"year": first + n, "value": flow, **more} for n, flow in enumerate(flows)]


def fit(observations, distribution, **options):
    record = observations if isinstance(observations, dict) else {"observations": observations}
    return "fit", {"record": record, "distribution": distribution, **options}


def region(*flows):
    sites = [{"id": f"S{n}", "record": {"observations": dated(q)}} for n, q in enumerate(flows)]
    how = {"method": "index_flood", "distribution": "gev", "interval": "none", "simulations": 100}
    return {"sites": sites, **how}


FLOWS = gumbel(0)
WILD = [1, 2, 3, 5, 8, 20, 60, 300, 2000, 30000]
CAUSES = dated(FLOWS[:15], population="snow") + dated(FLOWS[15:], 1965, population="rain")
ODD_ONE = region([*gumbel(1), 3000], FLOWS, *map(gumbel, range(2, 7)))
GIVEN = {"method": "given", "interval": "none"}
PROVOKED = {
    "data_outside_support": fit(
        FLOWS, "gpa", parameters={"location": 190, "scale": 80, "shape": 0.0}, **GIVEN
    ),
    "implausible_quantile": fit(WILD, "lognormal", return_periods=[10_000], interval="none"),
    "below_low_outlier_threshold": fit(
        FLOWS, "gumbel", low_outliers={"method": "threshold", "value": 210}, return_periods=[1.1]
    ),
    "lower_maximum": fit(
        RIVERS["segura"],
        "tcev",
        optimizer="simplex",
        start={"lambda1": 3.15, "theta1": 0.0169, "lambda2": 0.262, "theta2": 0.00253},
        interval="none",
    ),
    "few_replicates": fit(
        FLOWS, "gumbel", interval={"method": "bootstrap", "replicates": 100, "level": 0.99}
    ),
    "wide_interval": fit(WILD, "lp3", method="ema"),
    "no_population_limit": fit(
        dated(FLOWS, population="snow")
        + dated([49, 73, 21, 20, 42, 143, 49], 1990, population="rain"),
        "gev",
        by_population=True,
        interval={"method": "profile", "level": 0.99},
        return_periods=[1000],
    ),
    "labels_not_used": fit(
        [*CAUSES, {"type": "lower_bound", "year": 1990, "lower": 300, "population": "rain"}],
        "gumbel",
        by_population=True,
        interval="none",
    ),
    "predictive_above_limits": fit(
        FLOWS, "gev", method="bayes", return_periods=[100_000], interval={"level": 0.5}
    ),
    "threshold_may_be_lower": (
        "thresholds",
        {
            "record": {
                "peaks": {
                    "threshold": 50,
                    "years": 30,
                    "floods": [{"value": 50 - 20 * np.log((n + 0.5) / 30)} for n in range(30)],
                }
            },
            "thresholds": [50],
        },
    ),
    "site_warnings": ("regional_fit", ODD_ONE),
    "discordant_sites": ("regional_fit", ODD_ONE),
    "correlated_sites": ("regional_fit", region(FLOWS, np.add(FLOWS, gumbel(1)).tolist())),
    "nothing_ranked": (
        "comparison",
        {
            "record": {"observations": FLOWS},
            "models": [{"distribution": "gev", "method": "lmoments"}],
        },
    ),
    "extension_distorts": (
        "extension",
        {
            "record": {"observations": dated(np.add(FLOWS, np.divide(gumbel(1), 5)).tolist())},
            "index": {"record": {"observations": dated([*FLOWS, *WILD, *gumbel(2)])}},
        },
    ),
    "no_gain": (
        "gains",
        {
            "distribution": "lognormal",
            "parameters": {"zero_probability": 0.6, "mean_log": 3, "sd_log": 1},
            "systematic_years": 30,
            "historical_years": 100,
            "threshold_return_period": 50,
            "return_periods": [1.1],
        },
    ),
}


@pytest.mark.parametrize("code", PROVOKED)
def test_a_rare_warning_is_given_for_its_cause(code):
    assert code in [own.code for own in riada.run(*PROVOKED[code]).warnings]


def test_only_the_site_that_does_not_belong_is_published_as_discordant():
    found = riada.run("regional_fit", ODD_ONE)
    outcomes = zip(region_outcomes(found), found.sites, strict=True)
    codes = [{own.code for own in out.result(site.record).warnings} for out, site in outcomes]
    assert ["discordant_site" in own for own in codes] == [True] + [False] * 6


def test_too_few_effective_draws_are_told(monkeypatch):
    monkeypatch.setattr(cautions, "ENOUGH_EFFECTIVE_DRAWS", 10**9)
    found = riada.fit(FLOWS, "gumbel", method="bayes")
    [told] = [own for own in found.warnings if own.code == "sampler_unreliable"]
    assert told.values == {"effective_draws": found.sampler.effective_draws}
