"""A result's plots and report, as files. Matplotlib and Jinja load only when one is made."""

from collections.abc import Collection
from pathlib import Path
from typing import get_args

from riada.analyses.batch.result import Batch
from riada.analyses.fit.result import Fit
from riada.analyses.registry import ANALYSES
from riada.core.errors import AnalysisError
from riada.core.schema import Schema
from riada.views.shared.batches import BatchDigest
from riada.views.shared.caption import Caption
from riada.views.shared.options import Format, Kind, PaperName, Scale

Shown = Schema | BatchDigest

_FORMATS: dict[str, Format] = {".svg": "svg", ".png": "png"}


def plot_of(
    result: Shown,
    format: Format,
    *,
    kind: Kind | None = None,
    scale: Scale = "auto",
    paper: PaperName = "auto",
    caption: Caption | None = None,
) -> bytes:
    """Of the result of any analysis. With no `caption`, it is dated today."""
    from riada.views.choice import FIGURES
    from riada.views.shared.sheet import Sheet, render

    shown = _shown(result)
    figures = FIGURES[type(shown)]
    kind = next(iter(figures)) if kind is None else kind
    _require("format", format, get_args(Format))
    _require("kind", kind, list(figures))
    _require("scale", scale, get_args(Scale))
    _require("paper", paper, get_args(PaperName))
    return render(format, Sheet(caption or Caption(), scale, paper), figures[kind], shown)


def report_of(result: Shown, caption: Caption | None = None) -> str:
    """One printable HTML file, for the result of any analysis."""
    from riada.views.report import report

    shown, dated = _shown(result), caption or Caption()
    return report(shown, dated, lambda kind: plot_of(shown, "svg", kind=kind, caption=dated))


def save_fit_plot(
    fit: Fit,
    path: Path | str,
    kind: Kind = "curve",
    scale: Scale = "auto",
    paper: PaperName = "auto",
) -> None:
    """Write an SVG or a PNG, by the name's suffix. Any other raises `AnalysisError`."""
    Path(path).write_bytes(fit_plot(fit, format_of(Path(path)), kind, scale, paper))


def fit_plot(
    fit: Fit, format: Format, kind: Kind = "curve", scale: Scale = "auto", paper: PaperName = "auto"
) -> bytes:
    return plot_of(fit, format, kind=kind, scale=scale, paper=paper)


def format_of(path: Path) -> Format:
    if (format := _FORMATS.get(path.suffix.lower())) is None:
        message = f"A plot is written as SVG or PNG, so {path.name!r} must end in .svg or .png."
        raise AnalysisError("unsupported_format", message, "plot")
    return format


def _shown(result: Shown) -> Shown:
    if type(result) not in (BatchDigest, *(analysis.result for analysis in ANALYSES.values())):
        message = f"Only an analysis's result can be shown. This is a {type(result).__name__}."
        raise AnalysisError("invalid_value", message, "result")
    return BatchDigest.of(result.results) if isinstance(result, Batch) else result


def _require(field: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        *others, last = choices
        either = " or ".join(filter(None, [", ".join(others), last]))
        here = " for this result" * (field == "kind")
        raise AnalysisError("invalid_value", f"The {field} must be {either}{here}.", field)
