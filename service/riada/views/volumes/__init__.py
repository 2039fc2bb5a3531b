"""The floods of several durations, as text and as rows."""

from collections.abc import Iterator

from riada.analyses.fit.result import Quantile
from riada.analyses.volumes.result import DurationCurve, Volumes
from riada.formats.writers import quantile_table
from riada.records.choice import Choice
from riada.views.base import Json, Rows, View
from riada.views.shared import text, words
from riada.views.shared.cells import FLOOD, INTERVAL, limit_cells, warning_cells
from riada.views.shared.floods import side_by_side
from riada.views.shared.text import lines

_OF_A_DURATION = ("record", *Choice.model_fields)


def volumes_table(volumes: Volumes) -> str:
    curves, first = volumes.curves, volumes.curves[0].fit
    kind = "predictive " * first.is_bayesian
    flows = [([own.days, own.fit.record_summary.years], own.fit.quantiles) for own in curves]
    totals = [
        ([own.days], [Quantile(**dict(row), aep=1 / row.return_period) for row in own.volumes])
        for own in curves
    ]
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


def duration(days: float) -> str:
    return f"{days:g}-day"


def _floods_used(curves: list[DurationCurve]) -> Iterator[str | None]:
    for curve in curves:
        if (record := curve.fit.fitted_record()) and record.peaks:
            yield f"{duration(curve.days)} flows: {text.peaks_used(record.peaks)}"
    if record and not curve.fit.populations:
        yield text.fitted_as_one(record)


def _request(volumes: Volumes) -> Json | None:
    if not all(curve.fit.record for curve in volumes.curves):
        return None
    requests = [curve.fit.reproducing_request() for curve in volumes.curves]
    durations = [
        {"days": curve.days}
        | {name: request.pop(name) for name in _OF_A_DURATION if name in request}
        for curve, request in zip(volumes.curves, requests, strict=True)
    ]
    return requests[0] | {"name": volumes.name, "durations": durations}


def _rows(volumes: Json) -> Rows:
    shared = {"volume_units": volumes["volume_units"]} | warning_cells(volumes)
    for curve in volumes["curves"]:
        floods = quantile_table.flood_rows(curve["fit"])
        for flood, volume in zip(floods, curve["volumes"], strict=True):
            own = {"days": curve["days"]} | limit_cells("volume", volume)
            own |= {f"volume_{end}": volume[end] for end in quantile_table.CRLB if end in volume}
            yield flood | shared | own


VIEW = View(
    volumes_table,
    _rows,
    f"days {FLOOD} units volume volume_lower volume_upper volume_units distribution method "
    f"{INTERVAL} warnings",
    request=_request,
)
