"""What the soak asks for. A seed gives one request."""

from collections.abc import Callable
from typing import Any

from tests.support.jobs import record

Document = dict[str, Any]

# Results of these kinds are not cached, so a few requests can recur, and be checked for the price
# of one. Those that run at the same time still differ.
_VARIANTS = 4
_FITS: list[Document] = [
    {"distribution": "gev"},
    {"distribution": "lp3", "method": "ema"},
    {"distribution": "tcev", "interval": "profile", "return_periods": [100]},
    {"distribution": "gumbel", "method": "bayes"},
]


def sites(prefix: str, count: int, seed: int) -> list[Document]:
    """They are stations too."""
    each = []
    for number in range(count):
        flows = enumerate(record([seed, number], years=24)["observations"], start=1990)
        observations = [{"year": year, "value": flow} for year, flow in flows]
        each.append({"id": f"{prefix}-{number}", "record": {"observations": observations}})
    return each


def as_csv(stations: list[Document]) -> str:
    rows = (
        f"{station['id']},{flood['year']},{flood['value']}\n"
        for station in stations
        for flood in station["record"]["observations"]
    )
    return "station,year,flow\n" + "".join(rows)


def fit(seed: int) -> Document:
    return _FITS[seed % len(_FITS)] | {"name": f"fit {seed}", "record": record(seed, years=40)}


def published_batch(stations: list[Document]) -> Document:
    return {"distribution": "gumbel", "return_periods": [100], "sites": stations, "publish": True}


def _batch(seed: int) -> Document:
    return {"distribution": "gev", "sites": sites("site", 700, seed % _VARIANTS)}


def _simulation(seed: int) -> Document:
    return {
        "distribution": "gev",
        "parameters": {"location": 500, "scale": 200, "shape": 0.1},
        "systematic_years": 40,
        "historical_years": 100,
        "threshold_return_period": 50,
        "replicates": 3000,
        "seed": seed % _VARIANTS,
    }


def _hindcast(seed: int) -> Document:
    return {"models": ["gumbel", "lp3:ema"], "sites": sites("site", 80, seed % _VARIANTS)}


def _region(seed: int) -> Document:
    return {"method": "hierarchical", "distribution": "gev", "sites": sites("site", 12, seed)}


def _slow_fit(seed: int) -> Document:
    return {"record": record(seed, years=60)}


JOBS: dict[str, Callable[[int], Document]] = {
    "batch": _batch,
    "simulation": _simulation,
    "hindcast": _hindcast,
    "regional_fit": _region,
    "fit": _slow_fit,
}
