"""An edited record gets the cautions that its edits call for."""

import pytest

from tests.support.server import server

GAUGED = [{"year": year, "value": 100.0 + year - 1971} for year in range(1971, 1981)]
BEFORE = {"observations": GAUGED}
PERIOD = {"type": "threshold", "start": 1800, "end": 1971, "threshold": 500}
FLOOD = {"year": 1850, "value": 900}


def peaks(*floods):
    return {"peaks": {"threshold": 100, "years": 5, "floods": list(floods)}}


def leaving_out(*years):
    return {
        "observations": [own for own in GAUGED if own["year"] not in years],
        "left_out": [own for own in GAUGED if own["year"] in years],
    }


@pytest.fixture
def check(client):
    def checked(record, before=BEFORE):
        response = client.post("/v1/records/checks", json={"record": record, "before": before})
        assert response.status_code == 200, response.text
        return response.json()

    return checked


def cautions(answer):
    return [(own["code"], own["years"]) for own in answer["record"]["cautions"]]


def test_a_changed_flow_raises_no_doubt_and_keeps_what_else_is_known(check):
    changed = {"type": "exact", "year": 1971, "value": 5.0, "codes": ["6"], "note": "Mended"}
    answer = check({"observations": [changed, *GAUGED[1:]]})
    assert (cautions(answer), answer["warnings"]) == ([], [])
    assert answer["record"]["observations"][0] == changed


def test_leaving_out_the_largest_flood_is_graver_than_another(check):
    assert cautions(check(leaving_out(1972))) == [("flood_left_out", [1972])]
    answer = check(leaving_out(1972, 1980))
    assert cautions(answer) == [("large_flood_left_out", [1972, 1980])]
    assert "flows of 101 and 109" in answer["record"]["cautions"][0]["message"]
    with_history = leaving_out(1980)
    with_history["observations"].append(FLOOD)
    assert ("large_flood_left_out", [1980]) in cautions(check(with_history))


def test_a_year_that_is_put_back_leaves_its_caution_and_a_files_caution_stays(check):
    of_file = {"code": "flood_left_out", "message": "It has no flow.", "years": [1960]}
    stored = check(leaving_out(1972, 1980) | {"cautions": [of_file]})["record"]
    answer = check(stored | leaving_out(1972), stored)
    assert cautions(answer) == [("flood_left_out", [1960]), ("flood_left_out", [1972])]
    assert "109" not in answer["record"]["cautions"][1]["message"]


@pytest.mark.parametrize(
    ("flood", "is_doubted"),
    [
        (FLOOD, True),
        ({"type": "lower_bound", "year": 1850, "lower": 900}, True),
        ({"type": "upper_bound", "year": 1850, "upper": 900}, False),
        ({"year": 1981, "value": 900}, False),
    ],
)
def test_a_flood_far_from_the_gauged_years_needs_a_period(check, flood, is_doubted):
    answer = check({"observations": [*GAUGED, flood]})
    assert cautions(answer) == [("possible_historical_flood", [1850])] * is_doubted
    assert [own["message"][:6] for own in answer["warnings"]] == ["1850: "] * is_doubted


def test_doubts_are_told_once_and_end_when_they_are_mended(check):
    edited = leaving_out(1971) | {"periods": [PERIOD | {"start": 1900}]}
    edited["observations"].append(FLOOD)
    first = check(edited)
    assert dict(cautions(first)) == {
        "flood_left_out": [1971],
        "possible_historical_flood": [1850],
        "left_out_of_period": [1971],
    }
    assert [(own["code"], own["severity"]) for own in first["remarks"]] == [
        ("flood_left_out", "fair")
    ]
    stored = first["record"]
    assert sorted(cautions(check(stored, stored))) == sorted(cautions(first))
    mended = check(stored | {"periods": [PERIOD | {"end": 1970}]}, stored)
    assert (cautions(mended), mended["warnings"]) == ([("flood_left_out", [1971])], [])


def test_a_peak_that_is_left_out_is_named_and_one_that_is_changed_is_not(check):
    dated = [{"date": f"199{n}-03-01", "value": 110 + n} for n in range(3)]
    changed = dated[0] | {"value": 200}
    assert cautions(check(peaks(changed, *dated[1:]), peaks(*dated))) == []
    [caution] = check(peaks(changed, dated[2]), peaks(*dated))["record"]["cautions"]
    assert caution["code"] == "peak_left_out"
    assert "a peak of 111." in caution["message"]


def test_an_extended_record_may_gain_history_but_not_change_its_years(check):
    added = [{"year": 1970, "value": 80, "extended_from": "upstream"}]
    before = {"observations": [*added, *GAUGED]}
    with_history = {"observations": [FLOOD, *added, *GAUGED], "periods": [PERIOD | {"end": 1969}]}
    assert cautions(check(with_history, before)) == []
    changed = {"observations": [*added, GAUGED[0] | {"value": 5}, *GAUGED[1:]]}
    assert cautions(check(changed, before)) == [("changed_after_extension", [])]


@pytest.mark.parametrize(
    ("edited", "field"),
    [
        ({"record": peaks(150, 90)}, "record.peaks.floods.1.value"),
        ({"record": BEFORE, "longitude": 10}, "latitude"),
    ],
)
def test_a_fault_names_its_field(client, edited, field):
    response = client.post("/v1/records/checks", json=edited)
    assert (response.status_code, response.json()["field"]) == (422, field)


def test_a_key_that_may_only_read_may_check(tmp_path):
    key = "reader-0123456789"
    with server(tmp_path, RIADA_READ_KEYS=key) as service:
        statuses = [
            service.client.post("/v1/records/checks", json={"record": BEFORE}, headers=own)
            for own in ({}, {"X-API-Key": key})
        ]
    assert [own.status_code for own in statuses] == [401, 200]
