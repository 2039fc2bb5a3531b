"""Stations and publications in a store, with no service."""

from riada.application.layers import FLOODS, View
from riada.application.publishing import source_of
from riada.application.saving import Saving, Sent
from riada.callers import ANYONE, Caller
from riada.cli.publishing import apart, fitted_here
from riada.formats.stations.merge import MergeOptions
from riada.records.station import Station
from riada.store.layers import Selection
from riada.store.versions import station_row

ANALYST, REVIEWER = Caller("analyst"), Caller("reviewer")
QUICK = {"distribution": "gumbel", "method": "lmoments", "interval": "none"}


def saving(store, *stations, **options):
    sent = [Sent(station_row(Station.model_validate(own))) for own in stations]
    return Saving(store, sent, MergeOptions(**options))


def save(store, *stations, caller=ANYONE, **options):
    """Gives the change to each."""
    planned = saving(store, *stations, **options)
    planned.save(caller)
    return planned.changes


def fitted(store, ids, caller=ANYONE, **options):
    """A batch, ready to be published."""
    options = options or QUICK
    order = apart(store, options, dict.fromkeys(ids, options))
    return source_of(store, fitted_here(store, order, caller))


def mapped(store, as_of=None, collection=FLOODS, **filters):
    view = View(store.engine, collection, filters.items(), as_of)
    return {own["id"]: own["properties"] for own in view.features(view.keys(Selection()))}
