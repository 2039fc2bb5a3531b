"""An option that changed nothing says so, and what would work."""

import pytest

import riada
from riada.analyses.fit.quality import quality_of
from tests.formats.test_agency_files import rdb
from tests.support.files import only, read
from tests.support.rivers import RIVERS, shared_file

FLOWS = dict(enumerate([231, 148, 472, 305, 289, 112, 339, 441, 179, 252, 686, 153], start=1951))


def told(result):
    return " ".join(w.message for w in result.warnings if w.code == "option_without_effect")


def gumbel(record, **options):
    return riada.fit(record, "gumbel", **({"interval": "none"} | options))


def in_batch(record, **options):
    request = {"sites": {"a": record}, "distribution": "gumbel"} | options
    return riada.run("batch", request).results[0].fit


def coded(codes):
    return rdb(*((f"{year}-03-01", flow, codes.get(year, "")) for year, flow in FLOWS.items()))


@pytest.mark.parametrize("analyse", [riada.fit, in_batch, riada.diagnose])
@pytest.mark.parametrize(
    ("years", "words"),
    [
        ({"exclude": [1882]}, "names 1882, which the record does not have. It has the years 1951"),
        ({"exclude": [1955, 1970, 1971]}, "names 1970 to 1971, which"),
        ({"start": 1951}, "years.start (1951) left nothing out: the record runs from 1951 to 1962"),
        ({"start": 1900, "end": 1970}, "years.start (1900) and years.end (1970) left nothing"),
        ({"start": 1952, "end": 1970}, "years.end (1970) left nothing"),
        ({"exclude_regulated": True}, "use years.exclude"),
    ],
)
def test_years_that_leave_nothing_out_are_told(analyse, years, words):
    assert words in told(analyse(FLOWS, years=years))


@pytest.mark.parametrize(
    ("record", "years"),
    [
        (FLOWS, {"start": 1951, "end": 1961, "exclude": [1955]}),
        (RIVERS["jucar"], {"start": 1850, "exclude": [1900]}),
        (only(coded({1962: "6", 1961: "5"})), {"exclude_regulated": True}),
    ],
)
def test_years_that_do_their_work_are_not(record, years):
    assert not told(gumbel(record, years=years))


def test_peaks_with_code_5_are_named_with_the_way_to_leave_them_out():
    years = {"exclude_regulated": True}
    late, amid = (only(coded({year: "5", year + 1: "2,5"})) for year in (1961, 1955))
    assert "1961 to 1962 have code 5" in told(gumbel(late, years=years))
    assert "set years.end to 1960" in told(gumbel(late, years=years))
    assert "list them in years.exclude" in told(gumbel(amid, years=years))
    assert "left out already" in told(gumbel(late, years=years | {"end": 1960}))
    assert "1962 have code 5" in told(read(coded({1962: "5"}), regulated="leave_out"))
    assert not told(read(coded({1962: "6"}), regulated="leave_out"))


@pytest.mark.external
def test_the_wabash_is_told_that_its_code_is_5():
    path = shared_file("data/files/03335500_wabash.txt")
    message = told(gumbel(path, years={"exclude_regulated": True}))
    assert "1968 to 2019 have code 5" in message
    assert "set years.end to 1967" in message


def test_the_records_own_threshold_of_peaks_is_told():
    record = {"peaks": {"threshold": 100, "years": 6, "floods": [*FLOWS.values()]}}
    assert "100 is the record's own" in told(gumbel(record, peaks_threshold=100))
    assert not told(gumbel(record, peaks_threshold=120))


@pytest.mark.parametrize("analyse", [gumbel, riada.diagnose])
def test_a_low_threshold_under_every_flood_is_told(analyse):
    low = {"method": "threshold", "value": 112}
    assert "above the smallest, 112" in told(analyse(FLOWS, low_outliers=low))
    assert not told(analyse(FLOWS, low_outliers=low | {"value": 113}))
    assert not told(analyse(FLOWS, low_outliers="mgbt"))


def test_thresholds_and_extension_tell_of_idle_years_too():
    flows = dict(enumerate([flow + n for n in range(4) for flow in FLOWS.values()], start=1951))
    years, words = {"start": 1900}, "years.start (1900) left nothing out"
    floods = [{"year": year, "value": flow} for year, flow in flows.items()]
    peaks = {"threshold": 100, "years": 48, "coverage": dict.fromkeys(flows, 1.0), "floods": floods}
    assert words in told(riada.run("thresholds", {"record": {"peaks": peaks}, "years": years}))
    short = {year: flows[year] / 2 + year % 7 for year in range(1951, 1975)}
    index = {"record": {"observations": floods}, "years": years}
    assert words in told(riada.run("extension", {"record": short, "index": index}))


def test_replicates_with_no_bootstrap_are_told():
    assert "set interval=bootstrap" in told(gumbel(FLOWS, interval={"replicates": 50}))
    assert not told(gumbel(FLOWS, interval={"method": "bootstrap", "replicates": 50}))


def test_it_does_not_lower_the_quality_of_a_mapped_fit():
    fit = gumbel(RIVERS["jucar"], years={"exclude": [1500]}, interval="crlb")
    assert told(fit)
    idle = [own.model_dump() for own in fit.warnings if own.code == "option_without_effect"]
    assert quality_of(fit.model_dump() | {"warnings": idle}).flag == "good"
