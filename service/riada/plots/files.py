"""Each plot as the bytes of a file. The drawing modules load Matplotlib, so they load late."""

from pathlib import Path

from riada.analyses.comparison import ComparisonRequest, compare
from riada.analyses.fitting.result import Fit
from riada.analyses.gains import GainsRequest
from riada.analyses.hindcast.result import Hindcast
from riada.analyses.regional.result import RegionalFit
from riada.frequency.errors import AnalysisError
from riada.plots.options import Format, Kind, Scale

_FORMATS: dict[str, Format] = {".svg": "svg", ".png": "png"}


def save_fit_plot(fit: Fit, path: Path | str, kind: Kind = "curve", scale: Scale = "auto") -> None:
    """Write an SVG or a PNG, by the name's suffix. Any other raises `AnalysisError`."""
    Path(path).write_bytes(fit_plot(fit, format_of(Path(path)), kind, scale))


def format_of(path: Path) -> Format:
    if (format := _FORMATS.get(path.suffix.lower())) is None:
        message = f"A plot is written as SVG or PNG, so {path.name!r} must end in .svg or .png."
        raise AnalysisError("unsupported_format", message, "plot")
    return format


def fit_plot(fit: Fit, format: Format, kind: Kind = "curve", scale: Scale = "auto") -> bytes:
    from riada.plots.figures import covariate, frequency, timeline
    from riada.plots.sheet import render

    figures = {"curve": frequency.draw, "record": timeline.draw, "covariate": covariate.draw}
    if kind not in figures:
        raise AnalysisError("invalid_value", "It must be curve, record or covariate.", "kind")
    return render(format, figures[kind], fit, scale)


def region_plot(region: RegionalFit, format: Format) -> bytes:
    from riada.plots.figures import growth
    from riada.plots.sheet import render

    return render(format, growth.draw, region)


def comparison_plot(request: ComparisonRequest, format: Format, scale: Scale) -> bytes:
    from riada.plots.figures import comparison
    from riada.plots.sheet import render

    return render(format, comparison.draw, compare(request), request.resolved_record(), scale)


def hindcast_plot(hindcast: Hindcast, format: Format) -> bytes:
    from riada.plots.figures import hindcast as figure
    from riada.plots.sheet import render

    return render(format, figure.draw, hindcast)


def gains_plot(request: GainsRequest, format: Format) -> bytes:
    from riada.plots.figures import gains
    from riada.plots.sheet import render

    return render(format, gains.draw, request)
