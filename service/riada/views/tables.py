"""Results as short tables of text: what the commands print, and what `print` gives in Python."""

from collections.abc import Callable
from functools import partial
from typing import Any

from riada.analyses.batch.result import Batch
from riada.analyses.comparison.result import Comparison
from riada.analyses.diagnostics.result import Diagnostics
from riada.analyses.extension.result import Extension
from riada.analyses.fit.events import Events
from riada.analyses.fit.result import Fit
from riada.analyses.gains.result import Gains
from riada.analyses.hindcast.result import Hindcast
from riada.analyses.region_suggestion.result import Suggestions
from riada.analyses.regional_fit.result import RegionalFit, SiteFit
from riada.analyses.simulation.result import Simulation
from riada.analyses.thresholds.result import Thresholds
from riada.analyses.volumes.result import Volumes
from riada.core.schema import Schema, summary
from riada.formats.read import Imported
from riada.records.station import Station
from riada.views import events, stations
from riada.views.comparison import view as comparison
from riada.views.diagnostics import view as diagnostics
from riada.views.extension import view as extension
from riada.views.fit import view as fit
from riada.views.gains import view as scenarios
from riada.views.hindcast import view as hindcast
from riada.views.shared import sites
from riada.views.thresholds import view as thresholds
from riada.views.volumes import view as volumes

_MOST_SITES_IN_PYTHON = 20

_TABLES: dict[type[Schema], Callable[[Any], str]] = {
    Fit: fit.fit_table,
    Comparison: comparison.comparison_table,
    Diagnostics: diagnostics.diagnostics_table,
    Gains: scenarios.gains_table,
    Simulation: scenarios.simulation_table,
    Hindcast: hindcast.hindcast_table,
    Thresholds: thresholds.thresholds_table,
    Extension: extension.extension_table,
    Volumes: volumes.volumes_table,
    SiteFit: sites.site_table,
    Station: stations.station_line,
}
#: These take the most sites to show.
_LONG_TABLES: dict[type[Schema], Callable[..., str]] = {
    RegionalFit: sites.region_table,
    Batch: sites.batch_table,
    Suggestions: sites.suggestions_table,
    Events: events.events_table,
    Imported: stations.imported_table,
}


def whole_table(result: Schema) -> str:
    """With all its sites."""
    return (_TABLES | _LONG_TABLES)[type(result)](result)


def print_as_tables() -> None:
    """From now on, `str` and `repr` of a result give its table."""
    for kind, table in _TABLES.items():
        summary.register(kind, table)
    for kind, long_table in _LONG_TABLES.items():
        summary.register(kind, partial(long_table, most=_MOST_SITES_IN_PYTHON))
