"""A made-up river, for examples that the papers' rivers have no data for."""

import datetime
import math
from typing import Any

_FIRST_YEAR, _YEARS = 1995, 30


def _spread(count: int, step: float) -> list[float]:
    """Even over (0, 1), in an order with no pattern. Unlike random numbers, alike everywhere."""
    return [(index * step + 0.5 / count) % 1 for index in range(1, count + 1)]


def _gumbel(count: int, step: float) -> list[float]:
    return [-math.log(-math.log(chance)) for chance in _spread(count, step)]


def _record(first_year: int, flows: list[float]) -> dict[str, Any]:
    rows = [{"year": year, "value": round(flow, 1)} for year, flow in enumerate(flows, first_year)]
    return {"units": "m3/s", "observations": rows}


def peaks_record() -> dict[str, Any]:
    """Rain floods with a heavy tail, and steadier snowmelt floods in spring."""
    floods, sizes = [], iter(_spread(6 * _YEARS, math.sqrt(2)))
    for year, wetness in enumerate(_spread(_YEARS, math.sqrt(3)), _FIRST_YEAR):
        for month in (5, 10, 11, 4, 9, 12)[: int(0.7 + 5.6 * wetness**1.2)]:
            rarity, snow = -math.log(next(sizes)), month < 7
            floods.append(
                {
                    "date": str(datetime.date(year, month, 1 + (7 * year + month) % 20)),
                    "value": round(
                        100 + (30 * rarity if snow else 300 * math.expm1(rarity / 7)), 1
                    ),
                    "population": "snow" if snow else "rain",
                }
            )
    floods.sort(key=lambda flood: str(flood["date"]))
    return {"units": "m3/s", "peaks": {"threshold": 100, "years": _YEARS, "floods": floods}}


def short_and_long() -> dict[str, Any]:
    """The request of an extension."""
    long = [400 + 150 * variate for variate in _gumbel(_YEARS + 15, math.sqrt(2))]
    errors = _spread(15, math.sqrt(3))
    short = [flow * (0.17 + 0.07 * error) for flow, error in zip(long[-15:], errors, strict=True)]
    return {
        "name": "Short Creek",
        "record": _record(_FIRST_YEAR + 15, short),
        "index": {"name": "Long River", "record": _record(_FIRST_YEAR - 15, long)},
    }


def durations() -> list[dict[str, Any]]:
    """Those of a request for volumes."""
    daily = [150 + 50 * variate for variate in _gumbel(_YEARS, math.sqrt(2))]
    recessions = _spread(_YEARS, math.sqrt(3))

    def means(days: int) -> list[float]:
        return [x * days ** -(0.15 + 0.2 * r) for x, r in zip(daily, recessions, strict=True)]

    return [{"days": days, "record": _record(_FIRST_YEAR, means(days))} for days in (1, 3, 7)]
