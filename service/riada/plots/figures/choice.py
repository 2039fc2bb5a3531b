"""Which figures each result has."""

from collections.abc import Callable
from typing import Any

from riada.analyses.comparison import Comparison
from riada.analyses.diagnostics.schemas import Diagnostics
from riada.analyses.extension import Extension
from riada.analyses.fitting.result import Fit
from riada.analyses.gains import Gains
from riada.analyses.hindcast.result import Hindcast
from riada.analyses.regional.result import RegionalFit
from riada.analyses.regional.suggestions import Suggestions
from riada.analyses.simulation import Simulation
from riada.analyses.thresholds import Thresholds
from riada.analyses.volumes import Volumes
from riada.plots.batches import BatchDigest
from riada.plots.figures import (
    comparison,
    covariate,
    extension,
    frequency,
    gains,
    growth,
    hindcast,
    lmoments,
    simulation,
    thresholds,
    timeline,
    volumes,
)
from riada.plots.options import Kind
from riada.plots.sheet import Sheet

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
