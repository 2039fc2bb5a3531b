"""Design floods as a table with one row a return period."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from riada.formats.writers.features import fit_values

COLUMNS = (
    *("return_period", "aep", "value", "standard_error", "lower", "upper", "at", "units"),
    *("distribution", "method", "interval_method", "interval_level", "warnings", "fit_id"),
    "median",
)


def quantile_rows(fit: Mapping[str, Any]) -> Iterator[list[object]]:
    """`at` holds the covariate values, if the floods depend on any."""
    shared = fit_values(fit) | {"fit_id": fit["id"]}
    for quantile in fit["quantiles"]:
        at = json.dumps(quantile["at"], ensure_ascii=False) if quantile.get("at") else None
        row = quantile | shared | {"at": at}
        yield [row.get(name) for name in COLUMNS]
