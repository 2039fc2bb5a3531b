"""Stores from before the register open whole.

tests/data/mapped_store.* hold a store as commit c7a14ab (format 0004) or 777b26b (0005) left it,
and what that release answered. Never regenerate them. Their publications, oldest first:

- `dismissed`, whose job is gone, and which left out `trial` since that had just gained a year;
- `batch`, for 30, 100 and 300 years. Fits were chosen by hand `below` and `above` it. `short` got
  no fit. Afterwards `edited` gained a year, `unmarked` was taken out and `gone` was deleted;
- `withdrawn`, and `twice`, which was published two times and then withdrawn;
- `recommended`, which in format 0005 gives `west` an area of its own;
- the regions `index_flood`, `hierarchical` and `tuned`, whose jobs are gone.
"""

import csv
import json
import lzma
from typing import NamedTuple

import httpx
import pytest

from riada.core.schema import ENGINE_VERSION
from tests.support.databases import empty_database, load_dump
from tests.support.documents import leaves
from tests.support.jobs import ended
from tests.support.rivers import ROOT
from tests.support.server import server

pytestmark = pytest.mark.slow

STATIONS_OF = {
    "dismissed": {"00123", "Río Júcar", "short", "trial"},
    "batch": {"00123", "above", "below", "edited", "short", "unmarked"},
    "withdrawn": {"00123", "latest", "short"},
    "twice": {"latest", "Río Júcar"},
    "recommended": {"east", "west"},
    "index_flood": {"east", "west", "north", "south", "short"},
    "hierarchical": {"east", "west", "north"},
    "tuned": {"east", "west", "north", "south"},
}
TAKING_ALL = {"replace_adopted": True, "clear_unfitted": True}


class Old(NamedTuple):
    client: httpx.Client
    #: Of publications and fits, by name.
    ids: dict[str, str]
    #: By path. None was a 404.
    answers: dict
    #: When each step had ended, and the fit that each station showed.
    moments: dict
    #: The same fits, as the old release withdrew these publications in turn.
    uncovered: dict


def opened(request, tmp_path_factory):
    (format, kind), folder = request.param, tmp_path_factory.mktemp("mapped")
    packed = ROOT / f"tests/data/mapped_store.{format}.{kind}.json.xz"
    kept = json.loads(lzma.decompress(packed.read_bytes()))
    with empty_database(kind, folder) as url:
        load_dump(url, kept.pop("dump"))
        with server(folder, RIADA_DATABASE_URL=url) as service:
            yield Old(service.client, **kept)


_EACH = {"params": [("0004", "sqlite"), ("0005", "postgresql")], "ids": "-".join}


@pytest.fixture(scope="module", **_EACH)
def old(request, tmp_path_factory):
    yield from opened(request, tmp_path_factory)


@pytest.fixture(**_EACH)
def old_to_change(request, tmp_path_factory):
    yield from opened(request, tmp_path_factory)


def get(client, path, **query):
    return client.get(path, params=query or None).raise_for_status().json()


def floods(client, **query):
    features = get(client, "/v1/exports/quantiles.geojson", **query)["features"]
    return {own["id"]: own["properties"] for own in features}


def fits(client, **query):
    return {key: own["fit_id"] for key, own in floods(client, **query).items()}


def table(text):
    return [*csv.DictReader(text.splitlines())]


def is_meant_to_change(path, key, values):
    """A stale station is judged and advised otherwise, a listed fit is named, and hashes are new."""
    row, _, name = key.rpartition(".")
    is_stale = str(values.get(f"{row}.stale")).lower() == "true"
    is_advice = is_stale and name.startswith("quality")
    return is_advice or name == "record_hash" or (path, name) == ("/v1/fits", "name")


def test_every_value_is_as_the_old_release_answered(old):
    for path, before in old.answers.items():
        answer = old.client.get(path)
        assert answer.status_code == (404 if before is None else 200), path
        if before is not None:
            was, now = (
                (table(before), table(answer.text)) if ".csv" in path else (before, answer.json())
            )
            was, now = leaves(was), leaves(now)
            kept = {key for key in was if not is_meant_to_change(path, key, was)}
            assert {key: now[key] for key in kept} == {key: was[key] for key in kept}, path


def test_the_layer_gains_the_unusual_floods_and_the_date_and_engine_of_each(old):
    shown = floods(old.client)["00123"]
    fit = old.answers[f"/v1/fits/{shown['fit_id']}"]
    assert [shown[name] for name in ("q30", "q100", "q300")] == [
        q["value"] for q in fit["quantiles"]
    ]
    published_at = old.answers[f"/v1/publications/{old.ids['batch']}"]["published_at"]
    assert (shown["published_at"][:23], shown["published_by"]) == (published_at[:23], None)
    assert shown["engine_version"] == fit["engine_version"]


def test_past_layers_are_as_they_were_where_the_store_still_knew(old):
    for step, then in old.moments.items():
        found = fits(old.client, as_of=then["at"])
        differing = {
            key for key in found | then["fits"] if found.get(key, 0) != then["fits"].get(key, 0)
        }
        # A deletion or an unmarking left no trace, and an adoption by hand no date.
        unknown = {"gone", "unmarked", "above"} if step not in ("empty", "end") else set()
        # Publishing again overwrote the first date.
        assert differing <= unknown | (STATIONS_OF[step] if step == "twice" else set()), step
    again = old.answers[f"/v1/publications/{old.ids['twice']}"]["published_at"]
    for key in STATIONS_OF["twice"]:
        adopted = get(old.client, f"/v1/stations/{key}/adopted-fit", as_of=again)
        assert adopted["fit_id"] == old.moments["twice"]["fits"][key]


def test_each_station_has_one_version_and_each_publication_its_history(old):
    for station in old.answers["/v1/stations"]["items"]:
        path = f"/v1/stations/{station['id']}"
        [version] = get(old.client, f"{path}/versions")["items"]
        assert (version["made_at"], version["made_by"]) == (station["updated_at"], None)
        assert get(old.client, f"{path}/versions/1") == old.answers[path]
    for before in old.answers["/v1/publications"]["items"]:
        history = get(old.client, f"/v1/publications/{before['id']}")["history"]
        due = {"published": before["published_at"], "withdrawn": before["withdrawn_at"]}
        assert [(act["action"], act["made_at"]) for act in history] == [
            own for own in due.items() if own[1]
        ]
    adopted = [act for act in get(old.client, "/v1/register")["items"] if act["station_id"]]
    assert {act["station_id"]: act["id"] for act in adopted} == {
        key: old.ids[key] for key in ("above", "below")
    }


def test_no_fit_that_was_published_or_adopted_can_be_deleted(old):
    shown = {fit for then in old.moments.values() for fit in then["fits"].values() if fit}
    marked = shown - set(old.moments["latest"]["fits"].values())
    paths = [f"/v1/fits/{fit}" for fit in marked]
    paths += [f"/v1/regional-fits/{own['id']}" for own in old.answers["/v1/regional-fits"]["items"]]
    assert {old.client.delete(path).status_code for path in paths} == {409}


def test_the_changes_of_an_old_publication_are_against_what_was_shown_before_it(old):
    def flood(fit_id):
        rows = old.answers[f"/v1/fits/{fit_id}"]["quantiles"] if fit_id else []
        return next((row["value"] for row in rows if row["return_period"] == 100), None)

    for before, name in (("dismissed", "batch"), ("index_flood", "hierarchical")):
        moves = get(old.client, f"/v1/publications/{old.ids[name]}/changes")["stations"]
        moves = {own["station_id"]: own for own in moves}
        for key in STATIONS_OF[name] - {"above"}:
            due = [flood(old.moments[step]["fits"].get(key)) for step in (before, name)]
            assert [moves[key]["before"], moves[key]["after"]] == due, key
            assert "record" not in moves[key]["causes"], key


def test_withdrawing_uncovers_what_it_did_before(old_to_change):
    client, ids = old_to_change.client, old_to_change.ids
    for name, uncovered in old_to_change.uncovered.items():
        client.delete(f"/v1/publications/{ids[name]}").raise_for_status()
        assert fits(client) == uncovered, name
    end = old_to_change.moments["end"]
    assert fits(client, as_of=end["at"]) == end["fits"]


def test_a_refresh_moves_only_what_a_new_year_or_a_new_engine_moves(old_to_change):
    client, ids = old_to_change.client, old_to_change.ids
    engine = old_to_change.answers[f"/v1/fits/{ids['trial']}"]["engine_version"]
    for name, stations in STATIONS_OF.items():
        path = f"/v1/publications/{ids[name]}"
        job = ended(client, client.post(f"{path}/refresh").raise_for_status().headers["Location"])
        client.put(path, params=TAKING_ALL).raise_for_status()
        moves = get(client, f"/v1/publications/{job['id']}/changes", **TAKING_ALL)["stations"]
        moves = {own["station_id"]: own for own in moves if own["outcome"] != "left_out"}
        assert moves.keys() == stations, name
        for key, outcome in (("short", "not_fitted"), ("trial", "new")):
            assert key not in moves or moves.pop(key)["outcome"] == outcome
        for key, move in moves.items():
            causes = ["record"] * (key == "edited") + ["engine"] * (engine != ENGINE_VERSION)
            assert move["causes"] == causes, (name, key)
            assert move["outcome"] in (("same", "moved") if causes else ("same",)), (name, key)
            assert all(own["before"] and own["after"] for own in move["floods"]), (name, key)
