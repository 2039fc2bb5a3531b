"""Stations in several units, published side by side."""

import pytest

from riada.analyses.fit.events import MeasuredFlow
from riada.analyses.regional_fit.definition import REGIONAL_FIT
from riada.analyses.regional_fit.request import RegionalFitRequest
from riada.application.events import events_of
from riada.application.exports import quantile_rows
from riada.application.files import import_document
from riada.application.layers import FLOODS, PLACES, STATIONS, View
from riada.application.region_sources import region_source
from riada.application.saving import Saving
from riada.formats.options import ReadOptions
from riada.formats.read import File, read_any
from riada.formats.stations.merge import MergeOptions
from riada.records.sites import Site
from riada.store.layers import Selection
from riada.store.publishing import publish
from riada.views.regional_fit.digest import RegionDigest
from riada.views.regional_fit.places import donor_floods
from riada.views.shared.caption import Caption
from tests.analyses.test_unlike_records import FOOT, PLACE, floods, in_feet, record, regions, sites
from tests.formats.test_agency_files import watstore
from tests.formats.test_peakfq import PEAKS, PSF
from tests.support.register import ANALYST, fitted, mapped, save


def test_one_river_in_two_units_has_one_flood_in_cubic_metres(any_store):
    flows = floods()[5]
    records = {"feet": in_feet(flows), "metres": record(flows), "mm": record(flows, units="mm")}
    save(any_store, *({"id": key, "record": own} for key, own in records.items()))
    publish(any_store, fitted(any_store, [*records]), ANALYST)
    rows = mapped(any_store)
    flood = rows["metres"]["q100"]
    assert rows["feet"]["q100"] == pytest.approx(flood / FOOT)
    assert [rows[key]["q100_m3s"] for key in records] == [pytest.approx(flood), flood, None]
    assert [*mapped(any_store, q100_m3s=f"{0.99 * flood}/{1.01 * flood}")] == ["feet", "metres"]
    largest = [own["largest_flow_m3s"] for own in mapped(any_store, collection=STATIONS).values()]
    assert largest == [pytest.approx(max(flows)), pytest.approx(max(flows)), None]

    view = View(any_store.engine, FLOODS)
    names, *lines = quantile_rows(view.rows(view.keys(Selection(["feet"]))))
    table = [dict(zip(names, line, strict=True)) for line in lines]
    assert [own["value_m3s"] for own in table] == pytest.approx([o["value"] * FOOT for o in table])

    asked = [MeasuredFlow(station_id=key, flow=flood, units="m3/s") for key in records]
    feet, metres, depth = events_of(any_store, asked, None).results
    assert (feet.return_period, metres.return_period) == pytest.approx((100, 100))
    assert (feet.flow, feet.units, depth.error.code) == (flood, "m3/s", "mixed_units")


def test_a_region_publishes_each_station_in_its_own_unit(any_store):
    every = sites(in_feet)
    save(any_store, *every)
    asked = {"method": "index_flood", "sites": every, "ungauged": [PLACE], "simulations": 100}
    document = REGIONAL_FIT.document(RegionalFitRequest(**asked), "r1")
    assert publish(any_store, region_source(document, ANALYST.name), ANALYST).fitted == len(every)
    rows = mapped(any_store)
    assert not any(own["stale"] for own in rows.values())
    assert (rows["s00"]["units"], rows["s01"]["units"]) == ("cfs", "m3/s")
    growth = [rows[f"s0{n}"]["q100_m3s"] / floods()[n].mean() for n in (0, 1)]
    assert growth[0] == pytest.approx(growth[1])
    place = mapped(any_store, collection=PLACES)["p"]
    assert place["q100_m3s"] == place["q100"]


def test_a_station_of_peaks_is_told_that_its_region_learnt_from_means(any_store):
    every = sites(lambda flows: record(flows, flow_kind="daily_means"))
    save(any_store, *every)
    document = REGIONAL_FIT.document(RegionalFitRequest(method="hierarchical", sites=every), "r1")
    publish(any_store, region_source(document, ANALYST.name), ANALYST)
    assert "mixed_flow_kinds" in mapped(any_store)["s01"]["warnings"]


def test_a_regions_map_and_its_places_donors_show_one_unit():
    found, alike = (RegionDigest.of(own) for own in regions("hierarchical"))
    expected = [own.value for own in alike.gauges(Caption())]
    assert found.flood_name() == "100-year flood (m³/s)"
    assert [own.value for own in found.gauges(Caption())] == pytest.approx(expected, rel=1e-4)
    assert donor_floods(found.region.sites[0], "m3/s")[1][0].value == pytest.approx(
        expected[0], rel=1e-4
    )


def test_a_specifications_threshold_stays_in_the_unit_of_its_record(any_store):
    psf = PSF.replace("LOType MGBT", "LOType FIXED\nLoThresh 1500")
    files = [File("a.psf", psf.encode()), File("mill.txt", watstore(*PEAKS).encode())]
    [fit] = read_any(files, ReadOptions(units="m3/s")).fits
    assert fit.low_outliers.value == pytest.approx(1500 * FOOT)
    save(any_store, {"id": fit.station_id, "record": record([50, 60], 2020)})
    sent = import_document(files, None, ReadOptions(), with_rows=True).sent
    assert Saving(any_store, sent, MergeOptions()).changes[0].error.code == "mixed_units"


def test_a_sites_options_are_converted_with_its_record():
    limit, low = {"method": "fixed", "value": 9, "sd": 2}, {"method": "threshold", "value": 3}
    site = Site(id="a", record=record([4]), upper_limit=limit, low_outliers=low).in_units("l/s")
    assert (site.upper_limit.value, site.upper_limit.sd, site.low_outliers.value) == (9e3, 2e3, 3e3)
