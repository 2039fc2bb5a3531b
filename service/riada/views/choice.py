"""Which figures each result has."""

from collections.abc import Callable
from typing import Any

from riada.analyses.comparison.result import Comparison
from riada.analyses.diagnostics.result import Diagnostics
from riada.analyses.extension.result import Extension
from riada.analyses.fit.result import Fit
from riada.analyses.gains.result import Gains
from riada.analyses.hindcast.result import Hindcast
from riada.analyses.region_suggestion.result import Suggestions
from riada.analyses.regional_fit.result import RegionalFit
from riada.analyses.simulation.result import Simulation
from riada.analyses.thresholds.result import Thresholds
from riada.analyses.volumes.result import Volumes
from riada.views.comparison import figures as comparison
from riada.views.extension import figures as extension
from riada.views.fit import covariate, frequency
from riada.views.gains import figures as gains
from riada.views.hindcast import figures as hindcast
from riada.views.regional_fit import figures as growth
from riada.views.shared import lmoments, timeline
from riada.views.shared.batches import BatchDigest
from riada.views.shared.options import Kind
from riada.views.shared.sheet import Sheet
from riada.views.simulation import figures as simulation
from riada.views.thresholds import figures as thresholds
from riada.views.volumes import figures as volumes

#: The first of each is its default.
FIGURES: dict[type, dict[Kind, Callable[[Sheet, Any], None]]] = {
    Fit: {
        "curve": frequency.draw,
        "record": timeline.draw,
        "covariate": covariate.draw,
        "lmoments": lmoments.draw_station,
    },
    RegionalFit: {"curve": growth.draw, "lmoments": lmoments.draw_region},
    Comparison: {"curve": comparison.draw},
    Diagnostics: {"lmoments": lmoments.draw_station},
    BatchDigest: {"lmoments": lmoments.draw_batch},
    Suggestions: {"lmoments": lmoments.draw_suggestions},
    Gains: {"curve": gains.draw},
    Hindcast: {"curve": hindcast.draw},
    Simulation: {"curve": simulation.draw},
    Thresholds: {"curve": thresholds.draw},
    Extension: {"curve": extension.draw, "record": extension.draw_longer_record},
    Volumes: {"curve": volumes.draw},
}
