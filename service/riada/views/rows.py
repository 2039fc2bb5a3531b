"""The result of any analysis as one table."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from riada.core.schema import Schema
from riada.formats.writers import quantile_table
from riada.formats.writers.spreadsheet import csv_lines
from riada.views.registry import analysis_of, view_named


def result_rows(result: Schema) -> list[dict[str, Any]]:
    """Every row has every column, and None where there is nothing to say."""
    columns, rows = _table(result)
    return [{name: _number(row.get(name)) for name in columns} for row in rows]


def result_csv(result: Schema) -> str:
    columns, rows = _table(result)
    return "".join(csv_lines([columns, *([*map(row.get, columns)] for row in rows)]))


def _table(result: Schema) -> tuple[Sequence[str], list[Mapping[str, Any]]]:
    view = view_named(analysis_of(result))
    columns, rows = view.columns, list(view.rows(result.model_dump(mode="json")))
    if columns is None:
        return [*rows[0]], rows
    named = columns.split() if isinstance(columns, str) else columns
    return quantile_table.columns_of(rows, named), rows


def _number(cell: object) -> object:
    """A station's table has a Decimal where it needs a trailing zero."""
    return float(cell) if isinstance(cell, Decimal) else cell
