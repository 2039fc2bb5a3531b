"""A fit as one printable HTML file that loads nothing."""

import base64
import json
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

import riada
from riada.analyses.fitting.result import Fit
from riada.frequency.distributions import FAMILIES
from riada.frequency.errors import AnalysisError, attempt
from riada.plots import words
from riada.plots.files import fit_plot
from riada.plots.options import Kind
from riada.plots.report_style import POLICY, STYLE

_KINDS: tuple[Kind, ...] = ("curve", "record", "covariate")


def report(fit: Fit) -> str:
    plots = {kind: attempt(fit_plot, fit, "svg", kind) for kind in _KINDS}
    return _template().render(
        fit=fit,
        family=FAMILIES[fit.distribution],
        plots={
            kind: base64.b64encode(plot).decode()
            for kind, plot in plots.items()
            if not isinstance(plot, AnalysisError)
        },
        request=json.dumps(fit.reproducing_request(), ensure_ascii=False),
        version=riada.__version__,
        words=words,
        policy=POLICY,
        style=STYLE,
    )


def _number(value: float | None, digits: int = 4) -> str:
    return "–" if value is None else words.number(value, digits)


def _decimals(value: float | None) -> str:
    return "–" if value is None else f"{value:,.2f}"


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader("riada.plots", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": _number, "decimals": _decimals}
    return environment.get_template("report.html.jinja")
