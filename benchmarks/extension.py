"""Short records, extended from real neighbours: python -m benchmarks.extension

Needs ../shared. Each long record is cut to its last years, and extended from the gauge that agrees
best with it in those. The floods of both are set beside those of the whole record.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.hindcast import BULK, never_dry
from benchmarks.tables import print_table
from riada.analyses.extension.compute import extend
from riada.analyses.extension.request import ExtensionRequest
from riada.analyses.fit.compute import quantiles_alone
from riada.analyses.fit.request import FitOptions
from riada.core.errors import AnalysisError
from riada.records.record import Record

LONG_YEARS, KEPT_YEARS = 50, 15
MODELS = {"lp3 by ema": {"distribution": "lp3", "method": "ema"}, "recommended": {}}


def record_of(flows: dict[int, float]) -> Record:
    observations = [{"year": year, "value": flow} for year, flow in flows.items()]
    return Record.model_validate({"observations": observations})


def trials(name: str) -> Iterator[tuple[Record, Record, Record]]:
    """The whole, the short and the extended record, wherever an extension is not refused."""
    every = [{f.year: f.upper for f in site["record"].floods()} for site in never_dry(name)]
    long = [flows for flows in every if len(flows) >= LONG_YEARS]
    for whole in long:
        kept = sorted(whole)[-KEPT_YEARS:]
        others = [flows for flows in long if flows is not whole and flows.keys() >= set(kept)]
        if not others:
            continue
        logarithms = np.log([[flows[year] for year in kept] for flows in (whole, *others)])
        neighbour = others[np.corrcoef(logarithms)[0, 1:].argmax()]
        short = record_of({year: whole[year] for year in kept})
        index = record_of({year: neighbour[year] for year in neighbour.keys() & whole.keys()})
        try:
            longer = extend(ExtensionRequest(record=short, index={"record": index})).record
        except AnalysisError:
            continue
        yield record_of(whole), short, longer


def errors(model: dict[str, Any], records: list[tuple[Record, Record, Record]]) -> list[str]:
    options = FitOptions.model_validate(model | {"return_periods": [10, 100], "interval": "none"})
    fits = quantiles_alone(options, [record for three in records for record in three], quick=True)
    floods = [
        [np.nan] * 2 if isinstance(rows, AnalysisError) else [row.value for row in rows]
        for rows in fits
    ]
    whole, *parts = np.log(floods).reshape(-1, 3, 2).swapaxes(0, 1)
    spreads = (100 * np.sqrt(np.nanmean((own - whole) ** 2, axis=0)) for own in parts)
    return [" / ".join(f"{spread:.1f}" for spread in own) for own in spreads]


def main() -> None:
    if not BULK.exists():
        print("Extending real rivers needs ../shared, which is not here.")
        return
    found = {name: list(trials(name)) for name in ("Midwest", "Norway")}
    rows = (
        [name, str(len(records)), label, *errors(model, records)]
        for name, records in found.items()
        for label, model in MODELS.items()
    )
    print_table(["rivers", "extended", "model", "short: error, %", "extended: error, %"], rows)


if __name__ == "__main__":
    main()
