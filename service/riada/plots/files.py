"""Each plot as the bytes of a file. The drawing modules load Matplotlib, so they load late."""

from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError

from riada.analyses.comparison import ComparisonRequest, compare
from riada.analyses.faults import faults_of
from riada.analyses.fitting.result import Fit
from riada.analyses.gains import GainsRequest
from riada.analyses.regional.result import RegionalFit
from riada.frequency.errors import AnalysisError
from riada.plots.options import Format, Kind, Scale

Result = TypeVar("Result", Fit, RegionalFit)

_FORMATS: dict[str, Format] = {".svg": "svg", ".png": "png"}


def save_fit_plot(fit: Fit, path: Path | str, kind: Kind = "curve", scale: Scale = "auto") -> None:
    """Write an SVG or a PNG, by the name's suffix. Any other raises `AnalysisError`."""
    path = Path(path)
    if (format := _FORMATS.get(path.suffix.lower())) is None:
        message = f"A plot is written as SVG or PNG, so {path.name!r} must end in .svg or .png."
        raise AnalysisError("unsupported_format", message, "plot")
    path.write_bytes(fit_plot(fit, format, kind, scale))


def fit_plot(fit: Fit, format: Format, kind: Kind = "curve", scale: Scale = "auto") -> bytes:
    from riada.plots.figures import covariate, frequency, timeline
    from riada.plots.sheet import render

    figures = {"curve": frequency.draw, "record": timeline.draw, "covariate": covariate.draw}
    if kind not in figures:
        raise AnalysisError("invalid_value", "It must be curve, record or covariate.", "kind")
    return render(format, figures[kind], fit, scale)


def _read(kind: type[Result], document: str) -> Result:
    try:
        return kind.model_validate_json(document)
    except ValidationError as error:  # As when a limit was lowered after it was stored.
        fault = faults_of(error.errors(), None)[0]
        message = f"The stored result cannot be drawn: {fault.field}: {fault.message}"
        raise AnalysisError(fault.code, message) from None


def stored_fit_plot(document: str, format: Format, kind: Kind, scale: Scale) -> bytes:
    return fit_plot(_read(Fit, document), format, kind, scale)


def stored_fit_report(document: str) -> str:
    from riada.plots.report import report

    return report(_read(Fit, document))


def stored_region_plot(document: str, format: Format) -> bytes:
    from riada.plots.figures import growth
    from riada.plots.sheet import render

    return render(format, growth.draw, _read(RegionalFit, document))


def comparison_plot(request: ComparisonRequest, format: Format, scale: Scale) -> bytes:
    from riada.plots.figures import comparison
    from riada.plots.sheet import render

    return render(format, comparison.draw, compare(request), request.resolved_record(), scale)


def gains_plot(request: GainsRequest, format: Format) -> bytes:
    from riada.plots.figures import gains
    from riada.plots.sheet import render

    return render(format, gains.draw, request)
