"""Series as annual maxima, against plain loops over their rows."""

import random
from collections import defaultdict
from datetime import date, datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.files import cautions, daily_csv, days, flows, only, read, refusal, warned

STEPS = {"15 minutes": 15, "hour": 60, "6 hours": 360, "day": 1440, "month": None}
DATE_FORMS = ("%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S-05:00", "%d.%m.%Y %H:%M:%S", "%Y%m%d%H%M")


def times_between(first, last, minutes):
    if minutes is None:
        months = range(first.year * 12 + first.month - 1, last.year * 12 + last.month - 1)
        return [datetime(month // 12, month % 12 + 1, 1) for month in months]
    step = timedelta(minutes=minutes)
    return [first + count * step for count in range((last - first) // step)]


def plain_loop(series, minutes, start, label, least, season):
    """Each year's maximum, and the years that have too little data."""

    def year_of(time):
        return time.year if start == 1 else time.year + (time.month >= start) - (label == "start")

    found = defaultdict(list)
    for time, flow in series.items():
        if time.month in season and flow is not None:
            found[year_of(time)].append(flow)
    maxima = {}
    for year, own in found.items():
        around = (datetime(year - 1, 1, 1), datetime(year + 2, 1, 1), minutes and 1440)
        possible = sum(year_of(t) == year and t.month in season for t in times_between(*around))
        if len(own) / (possible * 1440 // (minutes or 1440)) >= least:
            maxima[year] = max(own)
    spanned = {year_of(t) for t in times_between(min(series), max(series), minutes and 60)[::24]}
    return maxima, {year for year in spanned if year in found} - maxima.keys()


@pytest.mark.slow
@settings(max_examples=80)
@given(
    seed=st.integers(0, 2**32),
    step=st.sampled_from([*["day", "month"] * 4, *STEPS]),
    start=st.integers(1, 12),
    label=st.sampled_from(["start", "end"]),
    least=st.sampled_from([0.5, 0.8, 0.9, 0.97]),
    season=st.just(range(1, 13)) | st.sets(st.integers(1, 12), min_size=1),
    form=st.sampled_from(DATE_FORMS),
    mark=st.sampled_from(["", "NA", "-9999", "Ice", "-1", None]),
    shuffled=st.booleans(),
)
def test_any_series_gives_the_maxima_of_a_plain_loop(
    seed, step, start, label, least, season, form, mark, shuffled
):
    rng, minutes = random.Random(seed), STEPS[step]
    first = datetime(rng.randint(1890, 2020), rng.randint(1, 12), rng.randint(1, 28))
    length = {15: 400, 60: 500}.get(minutes, rng.randint(800, 3000))
    times = times_between(first, first + timedelta(length), minutes)
    series = {time: round(rng.lognormvariate(2, 1), 2) for time in times}
    for _ in range(rng.randint(0, 4)):
        at = rng.randrange(1, len(times))
        series |= dict.fromkeys(times[at:-1][: rng.randint(1, len(times) // 12)])
    series |= dict.fromkeys(rng.sample(times[1:-1], int(len(times) * rng.choice([0, 0.02, 0.08]))))
    rows = [
        f"{time:{form}};{mark if flow is None else flow}"
        for time, flow in series.items()
        if flow is not None or mark is not None
    ]
    if shuffled:
        rng.shuffle(rows)
    text = "\n".join(["time;flow", *rows])
    options = {"water_year_start": start, "water_year_label": label, "min_coverage": least}
    options |= {"months": [*season], "missing_values": "-1", "date_order": "dmy"}
    maxima, incomplete = plain_loop(series, minutes, start, label, least, season)
    if not maxima:
        assert refusal(text, **options).code == "no_flows"
        return
    station = only(text, **options)
    named = set(cautions(station).get("incomplete_years", []))
    assert flows(station) == maxima
    assert incomplete <= named
    assert not named & maxima.keys()


@given(seed=st.integers(0, 2**32), length=st.integers(1, 45), hourly=st.sampled_from([0, 0, 0, 1]))
@settings(max_examples=25)
def test_n_day_means_are_those_of_a_plain_loop(seed, length, hourly):
    rng = random.Random(seed)
    dates = days("1999-08-01", "2002-09-30")
    lost = set(rng.sample(dates, 2))
    hours = range(24) if hourly else [0]
    by_day = {d: [rng.randint(1, 9999) / 10 for _ in hours] for d in dates if d not in lost}
    expected = defaultdict(float)
    for last in dates:
        window = [last - timedelta(back) for back in range(length)]
        if all(day in by_day for day in window) and (year := last.year + (last.month > 9)) > 1999:
            mean = sum(sum(by_day[day]) / len(hours) for day in window) / length
            expected[year] = max(expected[year], mean)
    series = {f"{d} {hour:02}:00": own[hour] for d, own in by_day.items() for hour in hours}
    found = flows(only(daily_csv(series), duration_days=length, min_coverage=0.8))
    assert found == pytest.approx(dict(expected), rel=1e-10)


def river(first="2000-10-01", last="2004-09-30"):
    """Its floods, on 1 May, are 101 in 2001, 102 in 2002 and so on."""
    return {d: d.year - 1900 if (d.month, d.day) == (5, 1) else 5 for d in days(first, last)}


FLOODS = {2001: 101, 2002: 102, 2003: 103, 2004: 104}


def test_the_record_says_that_daily_means_are_not_peaks():
    assert cautions(only(daily_csv(river()))) == {"daily_mean_flows": []}
    assert cautions(only(daily_csv(river()).replace("flow", "daily max flow"))) == {}
    assert cautions(only(daily_csv(river()), duration_days=3)) == {"n_day_means": []}


@pytest.mark.parametrize("options", [{}, {"repeated_years": "largest"}])
def test_an_incomplete_year_with_a_large_flood_is_named_with_it(options):
    series = river("2000-07-01", "2004-12-31") | {date(2004, 12, 24): 950}
    station = only(daily_csv(series), **options)
    assert flows(station) == FLOODS
    assert cautions(station)["incomplete_years"] == [2000, 2005]
    [large] = [own for own in station.record.cautions if own.code == "large_flood_left_out"]
    assert (large.years, large.flow) == ([2005], 950)
    assert "25%" in large.message


def test_a_year_with_no_rows_is_named_too():
    series = {day: flow for day, flow in river().items() if day.year + (day.month > 9) != 2002}
    assert cautions(only(daily_csv(series)))["incomplete_years"] == [2002]


def test_a_gap_beside_the_peak_is_named_and_one_elsewhere_is_not():
    series = river() | {date(2002, 5, 2): "", date(2003, 5, 9): ""}
    assert cautions(only(daily_csv(series)))["gap_beside_peak"] == [2002]


def test_scattered_gaps_that_leave_few_whole_windows_make_a_year_incomplete():
    series = river() | dict.fromkeys(days("2001-10-01", "2002-08-30")[::20], "")
    assert 2002 in flows(only(daily_csv(series)))
    assert cautions(only(daily_csv(series), duration_days=30))["incomplete_years"] == [2002]


def test_bounds_in_a_series_bound_its_maximum():
    series = river() | {date(2001, 1, 1): "<0.1", date(2002, 1, 1): ">90", date(2003, 1, 1): "<500"}
    assert flows(only(daily_csv(series))) == FLOODS | {2002: ">102", 2003: "103-500"}


@pytest.mark.parametrize("mark", ["-1", "-100.00", "broken"])
def test_an_unknown_mark_is_refused_until_it_is_named(mark):
    text = daily_csv(river() | dict.fromkeys(days("2000-10-01", "2001-06-30"), mark))
    assert refusal(text).field == "missing_values"
    named = mark.removesuffix(".00")
    assert list(flows(only(text, missing_values=f"x,{named}"))) == [2002, 2003, 2004]


def test_a_tidal_river_may_flow_backwards():
    series = river() | {day: -day.day for day in days("2001-01-01", "2001-01-31")}
    imported = read(daily_csv(series))
    assert flows(imported.stations[0]) == FLOODS
    assert "reverse_flows" in warned(imported)


def test_a_series_may_change_its_step():
    quarters = times_between(datetime(2003, 2, 1), datetime(2004, 10, 1), 15)
    series = river(last="2003-01-31") | {t: 7 + (t.day == 9) * t.minute for t in quarters}
    station = only(daily_csv(series))
    assert flows(station) == {2001: 101, 2002: 102, 2003: 52, 2004: 52}
    assert cautions(station) == {"daily_mean_flows": [2001, 2002]}


def test_a_logger_that_keeps_no_rhythm_still_covers_its_years():
    rng, time, series = random.Random(1), datetime(2000, 10, 1), {}
    while time < datetime(2002, 3, 1):
        series[time] = rng.randint(1, 50)
        time += timedelta(minutes=rng.randint(1, 600))
    assert flows(only(daily_csv(series))) == {2001: 50}


def test_the_hour_that_comes_twice_in_autumn_is_no_second_station():
    hours = times_between(datetime(2000, 10, 1), datetime(2001, 10, 1), 60)
    text = daily_csv(dict.fromkeys(hours, 5)) + "2000-10-29 01:00:00,80\n"
    assert flows(only(text)) == {2001: 80}


def test_two_rivers_in_one_column_are_refused():
    other = "".join(f"{day},{flow * 3}\n" for day, flow in river().items())
    assert refusal(daily_csv(river()) + other).code == "repeated_date"
    named = "number,date,flow\n" + "".join(
        f"{number},{day},{flow * number}\n" for number in (1, 2) for day, flow in river().items()
    )
    assert "station_column=number" in refusal(named, repeated_years="largest").message
    assert len(read(named, station_column="number").stations) == 2


def test_a_season_that_the_new_year_cuts_is_told_where_to_start():
    [season] = [
        c for c in only(daily_csv(river()), months="9-11").record.cautions if "season" in c.code
    ]
    assert "water_year_start=9" in season.notice().message


@pytest.mark.parametrize("option", [{"duration_days": 3}, {"months": "3,4"}])
def test_an_option_of_series_is_not_passed_over_on_annual_maxima(option):
    assert refusal("year,flow\n1946,4\n1947,5", **option).field == next(iter(option))


def monthly(heading, stamp):
    months = times_between(datetime(1990, 10, 1), datetime(1995, 1, 1), None)
    rows = (f"{stamp(time)};{time.year - 1900 if time.month == 5 else 3}" for time in months)
    return "\n".join([heading, *rows])


@pytest.mark.parametrize(
    ("heading", "form"),
    [
        ("period;flow", "%Y%m"),
        ("month;flow", "%Y-%m"),
        ("date;flow", "%d/%m/%Y"),
        ("date;flow", "%m/%d/%Y"),
        ("mes;caudal", "%b %Y"),
        ("month;flow", "%b-%y"),
        ("date;flow", "%m/%y"),
        ("year;month;flow", "%Y;%m"),
        ("year;month;flow", "%Y;%B"),
        ("vuosi;kk;flow", "%Y;%m"),
        ("", "%Y;%m"),
    ],
)
def test_months_are_never_taken_as_years(heading, form):
    station = only(monthly(heading, lambda time: f"{time:{form}}"))
    assert flows(station) == {1991: 91, 1992: 92, 1993: 93, 1994: 94}
    assert cautions(station)["incomplete_years"] == [1995]


def test_months_of_a_water_year_stay_in_it():
    text = monthly("water year;month;flow", lambda t: f"{t.year + (t.month > 9)};{t.month}")
    assert flows(only(text)) == {1991: 91, 1992: 92, 1993: 93, 1994: 94}


@pytest.mark.parametrize(
    ("heading", "code"),
    [
        ("mean flow", "long_means"),
        ("max daily flow", "daily_mean_flows"),
        ("flow", "possibly_not_peaks"),
        ("peak flow", None),
    ],
)
def test_the_record_says_what_monthly_flows_are(heading, code):
    found = cautions(only(monthly(f"date;{heading}", lambda time: time.date())))
    assert found.keys() - {"incomplete_years"} == {code} - {None}


@pytest.mark.parametrize(
    ("heading", "stamp"),
    [
        ("period;flow", lambda time: f"{time.year}M{time.month:02}"),
        ("t;flow", lambda time: f"{time.year + time.month / 13:.3f}"),
        ("month;flow", lambda time: time.month),
    ],
)
def test_dates_that_are_not_understood_are_refused(heading, stamp):
    assert refusal(monthly(heading, stamp), decimal="point").code == "unreadable_date"


def test_undated_flows_that_follow_each_other_like_days_are_refused():
    rng, flow, recession = random.Random(0), 5, []
    for _ in range(150):
        recession.append(flow := round(0.9 * flow + rng.expovariate(1) ** 3, 2))
    assert refusal("\n".join(map(str, recession))).code == "undated_series"
    counted = "\n".join(f"{count},{flow}" for count, flow in enumerate(recession, start=1))
    assert refusal(f"time,flow\n{counted}").code == "undated_series"
    for annual in (sorted(recession), rng.sample(recession, 150)):
        assert flows(only("\n".join(map(str, annual)))) == annual


def test_keeping_the_largest_checks_what_it_can():
    rows = "".join(
        f"{day.year},{flow}\n" for day, flow in river("2001-01-01", "2004-04-02").items()
    )
    station = only(f"year,flow\n{rows}", repeated_years="largest")
    assert flows(station) == {2001: 101, 2002: 102, 2003: 103}
    assert cautions(station) == {
        "incomplete_years": [2004],
        "largest_of_several": [2001, 2002, 2003],
    }
    stacked = "".join(f"{year},{size}\n" for size in (4, 40, 400) for year in range(2001, 2013))
    assert refusal(f"year,flow\n{stacked}", repeated_years="largest").field == "station_column"


def test_floods_over_a_threshold_and_seasons_may_still_keep_their_largest():
    text = "date,flow\n2001-01-12,23\n2001-05-08,16\n2002-02-01,9\n2002-02-19,47\n2003-07-30,30"
    assert flows(only(text, repeated_years="largest")) == {2001: 23, 2002: 47, 2003: 30}
    rows = (f"{y},{s},{len(s) + y % 2}" for y in (2001, 2002, 2003) for s in ("winter", "rains"))
    text = "\n".join(["year,season,flow", *rows])
    assert flows(only(text, repeated_years="largest")) == {2001: 7, 2002: 6, 2003: 7}


def test_a_gap_that_spoils_the_means_around_a_flood_is_named():
    series = river() | {date(2002, 4, 26): "", date(2002, 5, 6): ""}
    assert "gap_beside_peak" not in cautions(only(daily_csv(series)))
    assert cautions(only(daily_csv(series), duration_days=10))["gap_beside_peak"] == [2002]


def test_stacked_series_are_not_merged_even_when_the_largest_is_asked_for():
    text = daily_csv(river()) + "".join(f"{day},{flow * 3}\n" for day, flow in river().items())
    assert refusal(text, repeated_years="largest").field == "station_column"


@pytest.mark.parametrize(
    "stamp",
    [
        lambda t: f"{t.year if t.month == 1 or (t.year, t.month) == (1990, 10) else ''};{t.month}",
        lambda t: f"{t.year + (t.month > 9)};{t.month}",
    ],
    ids=["a year written once", "water years called years"],
)
def test_a_column_of_years_is_read_in_the_light_of_its_months(stamp):
    text = monthly("year;month;flow", stamp).replace(";11;3", ";11;7", 1)
    assert flows(only(text, months="11")) == {1991: 7, 1992: 3, 1993: 3, 1994: 3, 1995: 3}
    assert min(flows(only(text, months="11", water_year_start=1))) == 1990


def test_a_series_cut_down_to_its_floods_is_no_incomplete_series():
    rows = (f"01234567,{year}-05-01,{year % 100}" for year in range(2001, 2008))
    station = only("\n".join(["site_no,Date,X_00060_00003", *rows]))
    assert (len(flows(station)), cautions(station)) == (7, {"possibly_not_peaks": []})
    pairs = {f"{year}-05-0{day}": day for year in range(1971, 2011) for day in (1, 2)}
    assert set(flows(only(daily_csv(pairs), repeated_years="largest")).values()) == {2}


@pytest.mark.parametrize("title", ["Monthly maximum stage", "Precipitación (mm)", "Minimum flows"])
def test_a_title_can_show_that_values_are_no_floods(title):
    text = f"{title}\n" + monthly("date;value", lambda time: time.date())
    assert refusal(text).code in ("levels_not_flows", "no_flows")


def test_a_gap_of_a_century_leaves_the_step_as_it_is():
    times = [f"1900-01-0{1 + n // 4} {6 * (n % 4):02}:00" for n in range(8)]
    times += [f"2000-10-01 {hour:02}:00" for hour in (0, 6, 12)]
    text = "\n".join(["date,flow", *(f"{time},{10 + n}" for n, time in enumerate(times))])
    assert "possibly_not_peaks" in cautions(only(text, min_coverage=0))
