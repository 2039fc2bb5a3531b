"""A fit's plot as a file. `riada.plot` draws any result."""

from pathlib import Path

from riada.analyses.fit.result import Fit
from riada.views.files import format_of, plot_of
from riada.views.shared.options import Kind, PaperName, Scale


def save_fit_plot(
    fit: Fit,
    path: Path | str,
    kind: Kind = "curve",
    scale: Scale = "auto",
    paper: PaperName = "auto",
) -> None:
    """Write an SVG or a PNG, by the name's suffix. Any other raises `AnalysisError`."""
    Path(path).write_bytes(plot_of(fit, format_of(Path(path)), kind=kind, scale=scale, paper=paper))
