"""The floods of several durations, as text."""

from collections.abc import Iterator

from riada.analyses.fit.result import Quantile
from riada.analyses.volumes.result import DurationCurve, Volumes
from riada.views.shared import text, words
from riada.views.shared.floods import side_by_side
from riada.views.shared.text import lines


def volumes_table(volumes: Volumes) -> str:
    curves, first = volumes.curves, volumes.curves[0].fit
    kind = "predictive " * first.is_bayesian
    flows = [([own.days, own.fit.record_summary.years], own.fit.quantiles) for own in curves]
    totals = [([own.days], _volumes(own)) for own in curves]
    return text.sections(
        lines(
            volumes.name,
            f"{words.model_name(first)}; {text.limits(first.interval)}",
            *_floods_used(curves),
        ),
        f"{kind}mean {text.flow_heading(volumes.units)}\n"
        + side_by_side(["days", "years"], flows, left=0),
        f"{kind}volume ({volumes.volume_units})\n{side_by_side(['days'], totals, left=0)}",
        text.warnings(volumes.warnings),
    )


def _floods_used(curves: list[DurationCurve]) -> Iterator[str | None]:
    for curve in curves:
        if (record := curve.fit.fitted_record()) and record.peaks:
            yield f"{curve.days:g}-day flows: {text.peaks_used(record.peaks)}"
    if record and not curve.fit.populations:
        yield text.fitted_as_one(record)


def _volumes(curve: DurationCurve) -> list[Quantile]:
    return [Quantile(**dict(own), aep=1 / own.return_period) for own in curve.volumes]
