"""A batch's result as one table."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from riada.formats.writers.spreadsheet import csv_lines

COLUMNS = (
    *("id", "units", "distribution", "method", "return_period", "aep", "value", "standard_error"),
    *("lower", "upper", "interval_method", "interval_level", "at", "warnings"),
    *("error_code", "error", "median"),
)
_CHARACTERS_A_WRITE = 65_536


def batch_csv(outputs: Iterable[str]) -> Iterator[str]:
    """From the outputs of its parts, which have an entry a line."""
    # The mark tells Excel that the ids are UTF-8.
    text = "\ufeff"
    entries = (json.loads(line) for lines in outputs for line in lines.split("\n"))
    for line in csv_lines(_rows(entries)):
        text += line
        if len(text) > _CHARACTERS_A_WRITE:
            yield text
            text = ""
    yield text


def _named(covariates: Mapping[str, float]) -> str:
    return " ".join(f"{name}={value}" for name, value in covariates.items())


def _rows(entries: Iterable[Mapping[str, Any]]) -> Iterator[Sequence[object]]:
    """`COLUMNS`, then a row a site and return period. The entries are as JSON has them."""
    yield COLUMNS
    for entry in entries:
        if "error" in entry:
            cells = [{"error_code": entry["error"]["code"], "error": entry["error"]["message"]}]
        else:
            fit = entry["fit"]
            shared = {name: fit[name] for name in ("units", "distribution", "method")} | {
                "interval_method": fit["interval"]["method"],
                "interval_level": fit["interval"]["level"],
                "warnings": " ".join(warning["code"] for warning in fit["warnings"]),
            }
            cells = [row | shared | {"at": _named(row.get("at", {}))} for row in fit["quantiles"]]
        for row in cells:
            yield [entry["id"], *(row.get(name) for name in COLUMNS[1:])]
