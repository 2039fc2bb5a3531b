import pytest

RECORD = {"units": "ft3/s", "observations": [1.5, {"type": "exact", "year": 1990, "value": 2.0}]}


@pytest.mark.parametrize("identifier", ["00123", "Río Ñ #1?", "50%; DROP TABLE stations"])
def test_a_station_keeps_its_text_from_creation_to_deletion(client, identifier):
    station = {"id": identifier, "name": "<b>Ebro</b>", "record": RECORD}
    created = client.post("/v1/stations", json=station)
    url = created.headers["Location"]
    assert created.status_code == 201
    assert client.post("/v1/stations", json=station).status_code == 409
    stored = client.get(url).json()
    assert (stored["id"], stored["name"]) == (identifier, "<b>Ebro</b>")
    assert stored["record"]["observations"] == RECORD["observations"]
    assert client.put(url, json=stored | {"area_km2": 5}).status_code == 200
    assert client.get(url).json() == stored | {"area_km2": 5}
    assert client.delete(url).status_code == 204
    assert client.delete(url).status_code == 404


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"id": "other"}, "id"),
        ({"id": "a/b"}, "id"),
        ({"latitude": 91, "longitude": 0}, "latitude"),
        ({"latitude": 40}, "longitude"),
        ({"record": {"observations": [-1]}}, "record.observations.0"),
    ],
)
def test_a_bad_station_is_not_stored(client, change, field):
    assert client.put("/v1/stations/bad", json={"record": RECORD} | change).json()["field"] == field
    assert client.get("/v1/stations/bad").status_code == 404


def test_following_next_lists_every_station_once(client):
    page, seen = {"next": "/v1/stations?limit=2"}, []
    while page["next"]:
        page = client.get(page["next"]).json()
        seen += [station["id"] for station in page["items"]]
    assert len(set(seen)) == len(seen) == page["total"]
    assert {"jucar", "turia", "segura"} <= set(seen)
    assert client.get("/v1/stations?limit=0").json()["field"] == "limit"


def test_the_examples_say_that_they_are_placed_roughly(client):
    assert "roughly" in client.get("/v1/stations/segura").json()["note"]


def test_a_change_with_a_stale_etag_is_refused_and_changes_nothing(client):
    url, station = "/v1/stations/tagged", {"record": RECORD}
    assert client.put(url, json=station, headers={"If-Match": "*"}).status_code == 412
    first = client.put(url, json=station, headers={"If-None-Match": "*"}).headers["ETag"]
    assert client.put(url, json=station, headers={"If-None-Match": "*"}).status_code == 412
    assert client.get(url).headers["ETag"] == first
    assert client.get(url, headers={"If-None-Match": f'"other", W/{first}'}).status_code == 304

    second = client.put(url, json=station | {"name": "A"}, headers={"If-Match": first})
    late = client.put(url, json=station | {"name": "B"}, headers={"If-Match": first})
    assert (second.status_code, late.status_code) == (200, 412)
    assert late.json()["code"] == "precondition_failed"
    assert client.delete(url, headers={"If-Match": first}).status_code == 412
    assert client.get(url, headers={"If-None-Match": first}).json()["name"] == "A"
    assert client.delete(url, headers={"If-Match": second.headers["ETag"]}).status_code == 204
