"""Every analysis, one module each."""

from typing import Any

from riada.analyses.base import Analysis
from riada.analyses.batch.definition import BATCH
from riada.analyses.comparison.definition import COMPARISON
from riada.analyses.diagnostics.definition import DIAGNOSTICS
from riada.analyses.extension.definition import EXTENSION
from riada.analyses.fit.definition import FIT
from riada.analyses.gains.definition import GAINS
from riada.analyses.hindcast.definition import HINDCAST
from riada.analyses.region_suggestion.definition import REGION_SUGGESTION
from riada.analyses.regional_fit.definition import REGIONAL_FIT
from riada.analyses.simulation.definition import SIMULATION
from riada.analyses.thresholds.definition import THRESHOLDS
from riada.analyses.volumes.definition import VOLUMES

_ALL: tuple[Analysis[Any, Any], ...] = (
    FIT,
    REGIONAL_FIT,
    COMPARISON,
    BATCH,
    SIMULATION,
    DIAGNOSTICS,
    GAINS,
    REGION_SUGGESTION,
    HINDCAST,
    THRESHOLDS,
    EXTENSION,
    VOLUMES,
)
ANALYSES = {analysis.name: analysis for analysis in _ALL}
