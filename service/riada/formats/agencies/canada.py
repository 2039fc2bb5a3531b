"""The Water Survey of Canada: its downloads and web services, GeoMet, and HYDAT's tables."""

import re
from dataclasses import replace

from riada.formats.cells.grid import Cell, text_of
from riada.formats.cells.rows import Rows
from riada.formats.layout import Layout

_CODES = {
    "parameter": {
        **dict.fromkeys(("1", "6", "47", "q"), "flow"),
        **dict.fromkeys(("2", "3", "46", "h"), "level"),
    },
    "statistic": {"h": "maximum", "l": "minimum"},
    "flag": {"a": "partial day", "b": "ice", "d": "dry", "e": "estimated", "s": ""},
}

_DOWNLOAD = Layout(
    signature=("id", "param|parameter param\\w+"),
    flows={"max": "maximum", "value(?: valeur)?|flow": ""},
    roles={
        "id": "station",
        "param|parameter param\\w+": "parameter",
        "type categorie": "statistic",
        "sym|symbol symbole|approval approbation": "flag",
        "mm yyyy": "date",
        "year annee": "year",
        "month mois": "month",
        "type|mm dd|hh mm|qualif.*": "other",
    },
    codes=_CODES,
    units="m3/s",
    first_month=1,
    titled=True,
)


def _year_from_identifier(names: list[str], rows: Rows) -> None:
    """GeoMet gives no date for a peak whose day is not known."""
    date = next((names.index(name) for name in ("date", "max date") if name in names), None)
    if date is None or "identifier" not in names:
        return

    def year_in(cell: Cell) -> Cell:
        return year[1] if (year := re.search(r"\.(\d{4})\.", text_of(cell))) else ""

    undated = rows[(rows.sizes > date) & ~rows.filled(date)]
    undated.set_cells(date, undated.column(names.index("identifier")).map(year_in))


_GEOMET = Layout(
    signature=("station number", "identifier|prov terr state loc|data type en"),
    flows={
        "peak": "",
        "max value": "daily maximum",
        "discharge": "",
        "monthly mean discharge": "monthly mean",
    },
    roles={
        "data type en": "parameter",
        "peak code en": "statistic",
        "units en": "units",
        "(?:max |discharge )?symbol en": "flag",
        "x": "longitude",
        "y": "latitude",
        "id|.* fr|min .*|level symbol en": "other",
    },
    units="m3/s",
    first_month=1,
    series_heading="(?:monthly mean )?discharge",
    page_sizes=(500, 10_000),
    complete=_year_from_identifier,
)
_HYDAT_PEAKS = replace(
    _DOWNLOAD,
    signature=("station number", "peak code"),
    flows={"peak|value": ""},
    roles={"data type": "parameter", "peak code": "statistic", "precision code": "other"},
    titled=False,
)
_HYDAT_YEARS = replace(
    _HYDAT_PEAKS,
    signature=("station number", "data type", "max symbol"),
    flows={"max": "daily maximum"},
    roles={"data type": "parameter", "min symbol": "other"},
)
_HYDAT_DAYS = replace(_HYDAT_PEAKS, signature=("station number", "full month"), flows={"flow": ""})
LAYOUTS = (_DOWNLOAD, _GEOMET, _HYDAT_PEAKS, _HYDAT_YEARS, _HYDAT_DAYS)
