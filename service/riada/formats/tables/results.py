"""Tables of flows that were worked out, and never happened."""

import re

import numpy as np

from riada.formats.cells.grid import words
from riada.formats.cells.numbers import signed
from riada.formats.tables.columns import Columns
from riada.formats.tables.flow_columns import weak_guess
from riada.formats.tables.roles import FLOWS, WHEN

# With the chances that stand for them.
_RETURN_PERIODS = {1.01, 1.1, 1.25, 1.5, 2, 2.33, 5, 10, 15, 20, 25, 30, 50, 75, 100, 150, 200, 250}
_RETURN_PERIODS |= {300, 500, 1000, 2000, 5000, 10_000, 1, 4, 0.5, 0.2, 0.1, 0.05, 0.04, 0.02, 0.01}
_RETURN_PERIODS |= {0.005, 0.002, 0.001}
_OF_RARITY = re.compile(
    r"\b(?:recurrence|return|retorno|retour|ari|aep)\b|^tr? (?:years?|yrs?|anos)$"
)
_STATISTIC = re.compile(r"mean|median|std|sd|cv|skew|min|q ?\d+")


def refuse_results(columns: Columns) -> None:
    """They have no years, though a column of return periods may pass for them."""
    if columns.chosen or columns.are_ours or len(columns.roles) < 2:
        return
    dating = {*columns.all(*WHEN)}
    causes = [
        f"{columns.called([column])} holds {what}."
        for column, role in enumerate(columns.roles[:8])
        if dating <= {column} and role not in (*FLOWS, "ignored")
        if (what := _steps(columns, column))
    ]
    summary = [c for c, n in enumerate(columns.table.names[:50]) if _STATISTIC.fullmatch(words(n))]
    if summary[2:] and not dating and columns.all("weak_flow") and not columns.all("flow"):
        causes.append(f"{columns.called(summary, 3)} sum up whole records.")
    if causes:
        cause = f"{causes[0]} These are results: import the floods that they were made from."
        raise weak_guess(columns, cause, [], "no_flows")


def _steps(columns: Columns, column: int) -> str:
    numbers = [signed(cell, "point") or 0 for cell in columns.table.sample(column)[:25]]
    if columns.roles[column] == "level":
        even = len(numbers) > 5 and len({*np.diff(numbers).round(6)}) == 1 < len({*numbers})
        return "even steps, as a rating table does" * even
    named = _OF_RARITY.search(words(columns.name(column))) and len({*numbers}) > 1
    spread = len({*numbers}) == len(numbers) > 3 and max(numbers) >= 20 * min(numbers)
    return "return periods or chances" * bool({*numbers} <= _RETURN_PERIODS and (named or spread))
