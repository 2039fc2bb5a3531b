"""Design floods as a table with one row a return period."""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

from riada.formats.writers.features import fit_values

COLUMNS = (
    *("return_period", "aep", "value", "standard_error", "lower", "upper", "at", "units"),
    *("distribution", "method", "interval_method", "interval_level", "warnings", "fit_id"),
    "median",
)
CRLB = ("crlb_lower", "crlb_upper")
#: A table of floods ends with those of these that it has values for.
_FURTHER = (
    *("mean_recurrence", "gain_over_annual_maxima", "peaks", "peaks_threshold", "added_years"),
    *("record_years", "governing_population"),
    *CRLB,
    *(f"volume_{end}" for end in CRLB),
)
_OF_A_POPULATION = ("value", "lower", "upper", "share", *CRLB)
# Each station of a batch might have labels of its own.
_MOST_POPULATIONS = 50


def flood_rows(fit: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """`at` holds the covariate values, if the floods depend on any."""
    used = fit["record_summary"]
    # A layer has every cell, but here an empty one would add its column.
    shared = {name: own for name, own in fit_values(fit).items() if name in COLUMNS}
    shared["fit_id"] = fit.get("id")
    shared |= record_cells(
        used.get("peaks"), used.get("peaks_threshold"), used.get("extended_years")
    )
    if "peaks" in shared or "added_years" in shared:
        shared["record_years"] = used["years"]
    for place, quantile in enumerate(fit["quantiles"]):
        at = json.dumps(quantile["at"], ensure_ascii=False) if quantile.get("at") else None
        row = quantile | shared | {"at": at} | share_cells(quantile)
        for label, own in (fit.get("populations") or {}).items():
            flood = own["quantiles"][place]
            row |= {f"{part}:{label}": flood.get(part) for part in ("value", "lower", "upper")}
            row |= {f"{end}:{label}": flood[end] for end in CRLB if end in flood}
        yield row


def record_cells(peaks: int | None, threshold: float | None, added: int | None) -> dict[str, Any]:
    """Nothing for measured annual maxima."""
    cells = {} if threshold is None else {"peaks": peaks, "peaks_threshold": threshold}
    return cells | ({"added_years": added} if added else {})


def share_cells(quantile: Mapping[str, Any]) -> dict[str, Any]:
    return {f"share:{label}": x for label, x in (quantile.get("population_shares") or {}).items()}


def columns_of(rows: Iterable[Mapping[str, Any]], usual: Sequence[str]) -> list[str]:
    return [*usual, *further_columns({name for row in rows for name in row} - {*usual})]


def further_columns(filled: Collection[str]) -> list[str]:
    """From the names of the cells that the rows have."""
    parts = (name.partition(":") for name in filled)
    labels = sorted({label for part, _, label in parts if label and part in _OF_A_POPULATION})
    shown = labels if len(labels) <= _MOST_POPULATIONS else []
    names = [*_FURTHER, *(f"{part}:{label}" for label in shown for part in _OF_A_POPULATION)]
    return [name for name in names if name in filled]
