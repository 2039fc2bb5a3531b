"""The flags that `fit` and `import` share: how to read a file, and how to fit."""

import argparse
import re
from typing import Any

#: Each field of ReadOptions, with its flag's placeholder and help.
READING = {
    "station_id": ("ID", "the id of a file's only station; by default the file's name"),
    "longitude": ("DEGREES", "the longitude of a file's only station"),
    "latitude": ("DEGREES", "the latitude of a file's only station"),
    "units": ("UNIT", "the flows' unit, if the file gives none"),
    "decimal": ("point|comma", "the decimal mark"),
    "date_order": ("dmy|mdy", "whether 3/10/1961 has the day or the month first"),
    "water_year_start": ("MONTH", "default: 10; 1 for calendar years"),
    "water_year_label": ("start|end", "whether 1946-47 is 1946 or, by default, 1947"),
    "repeated_years": ("largest", "keep the largest flow of a year that has several"),
    "flow_column": ("NAME", "a heading, or a number from 1"),
    "year_column": ("NAME", "the column of years or dates"),
    "station_column": ("NAME", "the column of station ids"),
    "layout": ("wide", "each column of flows is a station"),
    "sheet": ("NAME", "the one sheet of a workbook to read"),
    "encoding": ("NAME", "the text encoding, such as cp1250"),
}


def flag_of(option: str) -> str:
    return f"--{option.replace('_', '-')}"


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading, where the file leaves doubt")
    for option, (placeholder, meaning) in READING.items():
        group.add_argument(flag_of(option), metavar=placeholder, help=meaning)


def as_flags(message: str) -> str:
    """A message that names decimal=comma, for someone who types --decimal comma."""
    message = message.replace("replace=true", "--replace")
    return re.sub(rf"\b({'|'.join(READING)})=", lambda match: f"{flag_of(match[1])} ", message)


def return_periods(text: str) -> list[float]:
    periods = [float(part) for part in text.split(",") if part.strip()]
    if re.search(r",0\d", text):
        raise ValueError("a thousands comma")
    return periods


def add_fitting_flags(parser: argparse.ArgumentParser, title: str) -> None:
    group = parser.add_argument_group(title)
    group.add_argument("-d", "--distribution", metavar="NAME", help="such as tcev, gev or gumbel")
    group.add_argument("--method", metavar="NAME", help="the estimator; default: ml")
    group.add_argument(
        "-T",
        "--return-periods",
        type=return_periods,
        nargs="+",
        action="extend",
        metavar="YEARS",
        help="such as 10,100,1000",
    )
    group.add_argument("--interval", metavar="NAME", help="how to compute the limits, or none")
    group.add_argument("--level", type=float, help="the confidence level; default: 0.95")


def with_fitting_flags(request: dict[str, Any], options: argparse.Namespace) -> dict[str, Any]:
    """A JSON request, with the flags that were given in place of its own values."""

    def given(**values: Any) -> dict[str, Any]:
        return {name: value for name, value in values.items() if value is not None}

    periods = options.return_periods and [t for group in options.return_periods for t in group]
    flags = given(distribution=options.distribution, method=options.method, return_periods=periods)
    if interval := given(method=options.interval, level=options.level):
        own = request.get("interval")
        flags["interval"] = (own if isinstance(own, dict) else {}) | interval
    return request | flags
