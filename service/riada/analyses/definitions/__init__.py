"""Every analysis, one module each."""

from typing import Any

from riada.analyses.analysis import Analysis
from riada.analyses.definitions.batch import BATCH
from riada.analyses.definitions.comparison import COMPARISON
from riada.analyses.definitions.diagnostics import DIAGNOSTICS
from riada.analyses.definitions.extension import EXTENSION
from riada.analyses.definitions.fit import FIT
from riada.analyses.definitions.gains import GAINS
from riada.analyses.definitions.hindcast import HINDCAST
from riada.analyses.definitions.region_suggestion import REGION_SUGGESTION
from riada.analyses.definitions.regional_fit import REGIONAL_FIT
from riada.analyses.definitions.simulation import SIMULATION
from riada.analyses.definitions.thresholds import THRESHOLDS
from riada.analyses.definitions.volumes import VOLUMES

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
