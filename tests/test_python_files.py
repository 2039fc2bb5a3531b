"""Files and pandas on the way in, and tables, plots and reports on the way out."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import riada
from tests.formats.test_peakfq import PEAKS, PSF, watstore
from tests.support.rivers import ROOT, codes, values
from tests.support.server import environment

FLOWS = [464.0, 447, 880, 181, 860, 315, 93, 375, 250, 610, 447, 1020]
YEARS = list(range(1950, 1962))
HOLED = [*FLOWS[:3], np.nan, *FLOWS[4:]]
IN_MARCH = pd.to_datetime([f"{year}-03-05" for year in YEARS])
DAYS = pd.date_range("1950-01-01", "1962-12-31")
DAILY = pd.Series(np.random.default_rng(0).gumbel(500, 100, len(DAYS)), DAYS)


def fitted(record):
    return riada.fit(record, "gumbel", return_periods=[100])


def years(fit):
    return [getattr(own, "year", None) for own in fit.record.observations]


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        (pd.Series(FLOWS, YEARS), YEARS),
        (pd.Series(FLOWS, range(1950, 1962), dtype="Float64"), YEARS),
        (pd.Series(FLOWS, map(str, YEARS)), YEARS),
        (pd.Series(FLOWS, pd.period_range("1950", periods=12, freq="Y")), YEARS),
        (pd.Series(FLOWS, pd.date_range("1950", periods=12, freq="YE")), YEARS),
        (pd.Series(FLOWS, pd.date_range("1950", periods=12, freq="YE").date), YEARS),
        (pd.Series(FLOWS, pd.date_range("1950", periods=12, freq="BYE")), YEARS),
        (pd.Series(FLOWS, pd.date_range("1950", periods=12, freq="YE-NOV")), YEARS),
        (pd.Series(FLOWS, pd.to_datetime(["1950-11-05"]).append(IN_MARCH[1:])), YEARS),
        (pd.Series(FLOWS, pd.date_range("1949-10", periods=12, freq="YS-OCT")), YEARS),
        (pd.Series(FLOWS, IN_MARCH.tz_localize("Europe/Madrid"), name="01134500"), YEARS),
        (pd.DataFrame({"year": YEARS, "flow": FLOWS}, index=range(1800, 1812)), YEARS),
        (pd.DataFrame({"stage": range(12), "peak": FLOWS}, index=IN_MARCH), YEARS),
        ({"units": "cfs", "observations": pd.Series(FLOWS, IN_MARCH)}, YEARS),
        (pd.Series(FLOWS), [None] * 12),
        (pd.Series(FLOWS, range(40, 52)), [None] * 12),
        (pd.Series(FLOWS, list("abcdefghijkl")), [None] * 12),
        (pd.DataFrame(FLOWS), [None] * 12),
    ],
)
def test_a_series_or_a_frame_keeps_its_years_and_gives_the_fit_of_scipy(record, expected):
    fit = fitted(record)
    assert (years(fit), fit.name) == (expected, None)
    assert values(fit) == pytest.approx([stats.gumbel_r(*stats.gumbel_r.fit(FLOWS)).isf(0.01)])


@pytest.mark.parametrize(
    ("record", "words"),
    [
        (pd.Series(HOLED), "observations.3: NaN"),
        (pd.Series(HOLED, YEARS, dtype="Float64"), "Year 1953: NaN"),
        (pd.Series(HOLED, IN_MARCH), "NaN.*1953-03-05"),
        (pd.DataFrame({"year": YEARS, "flow": HOLED}), "NaN.*year 1953,"),
        (pd.DataFrame({"flow": HOLED, "stage": HOLED}), "NaN"),
        (pd.Series(FLOWS, [1950, *YEARS[:-1]]), "1950 appears twice"),
        (pd.DataFrame(np.c_[YEARS, FLOWS]), "Name the frame's columns"),
        (pd.DataFrame({"a": FLOWS, "b": FLOWS}, YEARS), "2 stations: a and b"),
        (DAILY.rename("stage"), "holds levels"),
    ],
)
def test_a_frame_never_loses_an_annual_maximum_in_silence(record, words):
    with pytest.raises(riada.InputError, match=words):
        fitted(record)


def test_a_daily_series_gives_the_maxima_and_the_cautions_of_its_file():
    daily = DAILY.mask((DAYS.year == 1955) & (DAYS.month < 6))
    maxima = daily.groupby(DAYS.year + (DAYS.month >= 10)).max().drop([1950, 1955, 1963])
    fit = fitted(daily)
    assert {own.year: own.value for own in fit.record.observations} == maxima.to_dict()
    assert {"series_read", "daily_mean_flows", "incomplete_years"} <= set(codes(fit))
    assert fit == fitted(riada.read(daily.rename_axis("date").rename("flow").to_csv().encode()))
    assert years(fitted(riada.read(DAILY, water_year_start=1))) == [*YEARS, 1962]


@pytest.mark.parametrize("written", ["%Y%m%d", "%d-%b-%Y"])
def test_dates_left_as_text_still_make_a_daily_series(written):
    assert values(fitted(DAILY.set_axis(DAYS.strftime(written)))) == values(fitted(DAILY))


def test_days_with_no_dates_are_doubted_and_so_are_the_gains_of_their_fit():
    fit = fitted(DAILY.reset_index(drop=True))
    history = {"systematic_years": 12, "historical_years": 99, "threshold_return_period": 50}
    assert "possibly_not_annual" in codes(fit)
    assert "possibly_not_annual" in codes(riada.gains(fit, **history))


def test_the_row_numbers_of_a_filtered_table_do_not_pass_for_years_in_silence():
    rows = pd.DataFrame({"station": "a", "flow": FLOWS}, range(1475, 1487))
    for record in (rows.flow, rows, riada.read(rows)):
        assert "years_assumed" in codes(fitted(record))
    for record in (rows.flow.rename_axis("year"), rows.assign(year=YEARS), pd.Series(FLOWS, YEARS)):
        assert "years_assumed" not in codes(fitted(record))


def test_sites_are_a_long_frame_a_wide_one_or_a_mapping_of_series():
    wide = pd.DataFrame({"007": HOLED, "b": FLOWS}, YEARS)
    long = wide.stack().dropna().rename_axis(["year", "station"]).rename("flow")
    expected = [values(fitted(wide[name].dropna().tolist())) for name in wide]
    for sites in (long, long.reset_index(), {name: wide[name].dropna() for name in wide}, wide):
        results = riada.batch(sites, "gumbel", return_periods=[100]).results
        assert [own.id for own in results] == ["007", "b"]
        assert [values(own.fit) for own in results] == [pytest.approx(own) for own in expected]
    assert "1953: The frame has no flow." in [own.message for own in results[0].fit.warnings]


def test_ids_that_pandas_took_for_numbers_are_doubted():
    frame = pd.DataFrame({"station": [2.1] * 6 + [2.10] * 6, "year": YEARS, "flow": FLOWS})
    assert "ids_as_numbers" in codes(fitted(frame))


def test_a_list_of_stations_names_and_describes_those_of_a_file():
    listed = pd.DataFrame({"station": ["turia"], "river": ["Guadalaviar"], "area_km2": [6300]})
    jucar, turia = riada.read(ROOT / "examples/rivers.csv", listed).stations
    assert fitted(turia).name == "Guadalaviar at Turia at Manises (E-25)"
    sites = riada.fit_region([jucar, turia], interval="none").sites
    assert (sites[0].name, sites[1].descriptors["area_km2"]) == (jucar.name, 6300)


def test_a_psf_file_finds_its_peaks_and_is_followed_unless_another_model_is_named(tmp_path):
    (tmp_path / "a.psf").write_text(PSF)
    (tmp_path / "mill.txt").write_text(watstore(*PEAKS))
    creek = riada.read(tmp_path / "a.psf")
    fit = riada.fit(creek)
    assert (fit.method, fit.skew.regional, fit.interval.level) == ("ema", -0.2, 0.9)
    assert fitted(creek).method == "ml"


def test_a_fit_prints_as_a_short_table_with_its_warnings():
    fit = fitted(riada.read(ROOT / "examples/jucar_gauged.csv"))
    assert "2,508" in str(fit)
    assert "warning (poor_fit)" in str(fit)
    assert len(str(fit)) < 1000
    many = riada.batch(dict.fromkeys(range(25), FLOWS), "gumbel", return_periods=[100])
    assert "and 5 more" in str(many)
    assert str(many).count("warning (short_record)") == 1


@pytest.mark.parametrize(
    ("call", "field"),
    [
        (lambda fit, folder: riada.plot(fit, folder / "a.pdf"), "path"),
        (lambda fit, folder: riada.plot(fit, folder / "a.svg", paper="log"), "paper"),
        (lambda fit, folder: riada.report(fit, folder / "no" / "a.html"), "path"),
        (lambda fit, folder: riada.to_csv(fit.record, folder / "a.csv"), "result"),
        (lambda fit, folder: riada.read(b"year;flow\n1946;6.200"), "decimal"),
        (lambda fit, folder: riada.read(b"1", colum="a"), "colum"),
        (lambda fit, folder: riada.read(FLOWS), "source"),
    ],
)
def test_a_refusal_names_its_argument_and_writes_nothing(call, field, tmp_path):
    with pytest.raises(riada.InputError) as raised:
        call(fitted(FLOWS), tmp_path)
    assert (raised.value.field, list(tmp_path.iterdir())) == (field, [])


def test_pandas_is_not_imported_unless_it_is_handed_over():
    script = (
        f"import sys, riada; fit = riada.fit(riada.read({str(ROOT / 'examples/jucar.csv')!r}), 'gumbel')\n"
        "str(fit), riada.rows(fit); print('pandas' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], env=environment()).strip() == b"False"  # fmt: skip
