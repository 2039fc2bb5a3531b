"""A batch's result as one table."""

import json
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from tempfile import SpooledTemporaryFile
from typing import Any

from riada.formats.writers.quantile_table import flood_rows, further_columns
from riada.formats.writers.spreadsheet import csv_lines

COLUMNS = (
    *("id", "units", "distribution", "method", "return_period", "aep", "value", "standard_error"),
    *("lower", "upper", "interval_method", "interval_level", "at", "warnings"),
    *("error_code", "error", "median"),
)
_CHARACTERS_A_WRITE = 65_536
_MOST_BYTES_IN_MEMORY = 4_000_000


def batch_csv(outputs: Iterable[str]) -> Iterator[str]:
    """From the outputs of its parts, which have an entry a line."""
    entries = (json.loads(line) for lines in outputs for line in lines.split("\n"))
    # The rows wait, since the last site may be the first to need a column.
    with SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY) as waiting:
        filled: set[str] = set()
        for row in batch_rows(entries):
            filled.update(row)
            waiting.write(f"{json.dumps(row)}\n".encode())
        waiting.seek(0)
        columns = [*COLUMNS, *further_columns(filled)]
        rows = ([*map(row.get, columns)] for row in map(json.loads, waiting))
        # The mark tells Excel that the ids are UTF-8.
        text = "\ufeff"
        for line in csv_lines(chain([columns], rows)):
            text += line
            if len(text) > _CHARACTERS_A_WRITE:
                yield text
                text = ""
        yield text


def covariates_cell(covariates: Mapping[str, float]) -> str:
    return " ".join(f"{name}={value}" for name, value in covariates.items())


def batch_rows(entries: Iterable[Mapping[str, Any]]) -> Iterator[dict[str, Any]]:
    """A row a site and return period. The entries are as JSON has them."""
    for entry in entries:
        site = {"id": entry["id"]}
        if fault := entry.get("error"):
            yield site | {"error_code": fault["code"], "error": fault["message"]}
            continue
        fit = entry["fit"]
        site["warnings"] = " ".join(warning["code"] for warning in fit["warnings"])
        for row, quantile in zip(flood_rows(fit), fit["quantiles"], strict=True):
            yield row | site | {"at": covariates_cell(quantile.get("at", {}))}
