"""A fit as text for a terminal."""

import textwrap

from riada.analyses.fitting.result import Fit
from riada.analyses.schema import figure
from riada.frequency.distributions import FAMILIES


def fit_table(fit: Fit) -> str:
    record = fit.record_summary
    flow = f"flow ({fit.units})" if fit.units else "flow"
    interval = f"{fit.interval.level * 100:g}% limits by {fit.interval.method}"
    sections = [
        f"{FAMILIES[fit.distribution].title} ({fit.distribution}), method {fit.method}\n"
        f"{record.years:,} years, {record.systematic_years:,} of them systematic; "
        + ("no limits" if fit.interval.method == "none" else interval),
        _columns(
            ["return period", flow, "standard error", "lower", "upper"],
            [[q.return_period, q.value, q.standard_error, q.lower, q.upper] for q in fit.quantiles],
        ),
        _columns([flow, "return period"], [[row.flow, row.return_period] for row in fit.flows]),
        _columns(
            ["parameter", "value", "standard error"],
            [[name, x, fit.parameter_standard_errors[name]] for name, x in fit.parameters.items()],
        ),
        f"log-likelihood {_decimals(fit.log_likelihood)}, AIC {_decimals(fit.aic)}, "
        f"BIC {_decimals(fit.bic)}, standard error of fit {_cell(fit.standard_error_of_fit)}",
        *(
            textwrap.fill(f"warning ({notice.code}): {notice.message}", 88, subsequent_indent="  ")
            for notice in fit.warnings
        ),
    ]
    return "\n\n".join(filter(None, sections))


def _cell(value: str | float | None) -> str:
    return "-" if value is None else value if isinstance(value, str) else figure(value)


def _decimals(value: float | None) -> str:
    return "-" if value is None else f"{value:.2f}"


def _columns(header: list[str], rows: list[list[str | float | None]]) -> str:
    if not rows:
        return ""
    lines = [header, *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.rjust, line, widths)) for line in lines)
