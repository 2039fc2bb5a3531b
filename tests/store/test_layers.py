from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest

from riada.analyses.fit.request import FitRequest
from riada.application.layers import STATIONS
from riada.callers import ANYONE
from riada.core.errors import AnalysisError
from riada.records.examples import example_stations
from riada.records.station import Station
from riada.store.adoptions import adopt, unadopt
from riada.store.documents import now
from riada.store.errors import AlreadyExistsError, NotFoundError, PublishedError
from riada.store.layers import Layer, Selection
from riada.store.store import Store
from tests.support.databases import KINDS, empty_database
from tests.support.register import mapped, save

JUCAR, TURIA, SEGURA = example_stations().values()
EDITED = JUCAR.model_copy(update={"record": TURIA.record})


@pytest.fixture(params=KINDS)
def store(request, tmp_path):
    with empty_database(request.param, tmp_path) as url, closing(Store(url)) as store:
        yield store


def stored(store, ids):
    found = store.lookup("stations", ids)
    return {key: Station.model_validate_json(document) for key, document in found.items()}


def add_fit(store, identifier, station):
    request = FitRequest(station_id=station.id, distribution="gev").with_station(station)
    store.fits.add(identifier, request, "{}")


def shown(store, **selection):
    rows = Layer(store.engine, fitted=True).rows(Selection(**selection))
    return [(row.id, row.fit_id, row.marked, row.stale) for row in rows]


def test_an_import_is_saved_whole_or_not_at_all(store):
    assert [own.outcome for own in save(store, JUCAR, TURIA)] == ["created"] * 2
    with pytest.raises(AlreadyExistsError, match="'jucar'"):
        save(store, SEGURA, JUCAR.model_copy(update={"name": "Xúquer"}), TURIA)
    assert stored(store, ["jucar", "segura"]) == {"jucar": JUCAR}
    changes = save(store, SEGURA, EDITED, TURIA, replace_record=True)
    assert [own.outcome for own in changes] == ["created", "changed", "unchanged"]
    assert stored(store, ["jucar", "turia"]) == {"jucar": EDITED, "turia": TURIA}


def test_a_station_stands_with_its_marked_fit_or_else_the_last_asked_for(store):
    save(store, JUCAR, TURIA, SEGURA)
    for identifier, station in (("a", JUCAR), ("b", JUCAR), ("t", TURIA)):
        add_fit(store, identifier, station)
    assert shown(store) == [("jucar", "b", False, False), ("turia", "t", False, False)]
    add_fit(store, "a", JUCAR)
    assert shown(store, ids=["jucar"]) == [("jucar", "a", False, False)]
    adopt(store.engine, "jucar", "b", ANYONE)
    save(store, EDITED, replace_record=True)
    assert shown(store, ids=["jucar"]) == [("jucar", "b", True, True)]
    with pytest.raises(PublishedError):
        store.fits.delete("b")
    unadopt(store.engine, "jucar", ANYONE)
    assert shown(store, ids=["jucar"]) == [("jucar", "a", False, True)]
    with pytest.raises(AnalysisError, match="another record"):
        adopt(store.engine, "segura", "t", ANYONE)
    with pytest.raises(NotFoundError):
        adopt(store.engine, "ebro", "t", ANYONE)


def test_a_layer_is_selected_by_place_and_time(store):
    unplaced = SEGURA.model_copy(update={"id": "a", "longitude": None, "latitude": None})
    save(store, JUCAR, TURIA, unplaced)
    layer, hour = Layer(store.engine, fitted=False), timedelta(hours=1)
    assert [row.id for row in layer.rows(Selection(box=(-1, 39.3, 0, 40)))] == ["turia", "a"]
    assert len(layer.keys(Selection(since=now() - hour))) == 3
    assert len(layer.keys(Selection(until=now() - hour))) == 0
    assert layer.extent() == [-0.46, 39.19, -0.44, 39.49]


def test_a_features_time_is_never_one_that_gdal_would_round_up(store, monkeypatch):
    moment = datetime(2024, 5, 1, 12, 0, 59, 999_600, UTC)
    monkeypatch.setattr("riada.store.versions.now", lambda: moment)
    save(store, JUCAR)
    assert mapped(store, collection=STATIONS)["jucar"]["updated_at"] == "2024-05-01T12:00:59.999Z"
