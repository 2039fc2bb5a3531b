"""The JSON of the USGS's older services, as rows of its Water Data API."""

from typing import Any

from riada.formats.report import refusal


def is_nwis_json(document: Any) -> bool:
    value = document.get("value") if isinstance(document, dict) else None
    return isinstance(value, dict) and "timeSeries" in value


def nwis_json_rows(document: Any) -> list[dict[str, Any]]:
    """The answer of waterservices.usgs.gov, with the headings of the Water Data API."""
    try:
        return [row for series in document["value"]["timeSeries"] for row in _rows(series)]
    except (LookupError, TypeError, AttributeError):
        message = "This JSON has a timeSeries, but not as the USGS's services write it."
        raise refusal("invalid_value", message) from None


def _rows(series: Any) -> list[dict[str, Any]]:
    source, variable = series["sourceInfo"], series["variable"]
    place = source.get("geoLocation", {}).get("geogLocation", {})
    shared = {
        "monitoring_location_id": source["siteCode"][0]["value"],
        "name": source.get("siteName"),
        "x": place.get("longitude"),
        "y": place.get("latitude"),
        "parameter_code": variable["variableCode"][0]["value"],
        "statistic_id": series.get("name", "").rpartition(":")[2],
        "unit_of_measure": variable["unit"]["unitCode"],
    }
    return [
        shared
        | {"time": own["dateTime"], "value": own["value"]}
        | {"qualifier": ",".join(own.get("qualifiers", ()))}
        for method in series["values"]
        for own in method["value"]
    ]
