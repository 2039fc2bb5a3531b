"""Hub'Eau's hydrometry: obs_elab and observations_tr, as JSON or CSV."""

from riada.formats.cells.rows import Rows
from riada.formats.layout import Layout

_QUANTITIES = {
    **dict.fromkeys(("qmj", "qmnj"), "daily mean flow"),
    "qmm": "monthly mean flow",
    "qixnj": "daily instantaneous maximum flow",
    "qixm": "monthly instantaneous maximum flow",
    **dict.fromkeys(("qinnj", "qinm"), "minimum flow"),
    **dict.fromkeys(("h", "hixnj", "hixm"), "level"),
}


def _site_for_no_station(names: list[str], rows: Rows) -> None:
    """An answer can hold a site's own rows among those of its stations."""
    if "code station" in names and "code site" in names:
        station, site = names.index("code station"), names.index("code site")
        unnamed = rows[(rows.sizes > station) & ~rows.filled(station)]
        unnamed.set_cells(station, unnamed.column(site))


LAYOUTS = (
    Layout(
        signature=("resultat obs(?: elab)?",),
        flows={"resultat obs(?: elab)?": ""},
        roles={
            "date obs(?: elab)?": "date",
            "grandeur hydro(?: elab)?": "parameter",
            "libelle qualification(?: obs)?": "flag",
            "code site": "label",
            "date .*": "other",
        },
        codes={"parameter": _QUANTITIES},
        units="l/s",
        complete=_site_for_no_station,
    ),
)
