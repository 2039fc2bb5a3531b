"""The curves of a fit by population: each cause alone."""

from riada.analyses.fit.result import Fit
from riada.frequency.arrays import Array
from riada.views.shared.curves import Curve, Fitted


def population_curves(fit: Fit, return_periods: Array) -> dict[str, Curve]:
    alone = fit.request.model_copy(update={"by_population": False})
    # With no record, since a population's floods alone would give another fit.
    return {
        label: Fitted(alone, None, own.parameters, own.quantiles, own.curves).curve(
            return_periods, band=False
        )
        for label, own in (fit.populations or {}).items()
    }
