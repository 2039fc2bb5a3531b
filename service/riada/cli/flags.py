"""The flags that commands share: how to read a file, and how to fit."""

import argparse
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from riada.core.titles import flag_of

Subparsers: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
#: A request, with a command's flags in place of its own values.
WithFlags = Callable[[dict[str, Any], argparse.Namespace], dict[str, Any]]

_OF_ANY_FILE = {
    "station_id": ("ID", "the id of a file's only station; by default the file's name"),
    "longitude": ("DEGREES", "the longitude of a file's only station"),
    "latitude": ("DEGREES", "the latitude of a file's only station"),
    "epsg": ("CODE", "the EPSG code of projected coordinates, such as 25833"),
    "units": ("UNIT", "the flows' unit, if the file gives none"),
    "decimal": ("point|comma", "the decimal mark"),
    "date_order": ("dmy|mdy", "whether 3/10/1961 has the day or the month first"),
    "water_year_start": ("MONTH", "default: 10; 1 for calendar years"),
    "water_year_label": ("start|end", "whether 1946-47 is 1946 or, by default, 1947"),
    "repeated_years": ("largest", "keep the largest flow of a year that has several"),
    "regulated": ("leave_out", "leave out regulated and urban peaks (USGS codes 6 and C)"),
    "i_cards": ("ignore", "read WATSTORE's peaks without the options on their I cards"),
    "min_coverage": ("SHARE", "how much of a year needs data; default: 0.9, or any for peaks"),
    "missing_values": ("MARKS", "further marks of a missing flow, such as -1 or gap,-1"),
    "duration_days": ("N", "take a series' largest means of N days"),
    "months": ("MONTHS", "the season of a series' floods, such as 3,4,5 or 11-3"),
    "flow_column": ("NAME", "a heading, or a number from 1"),
    "year_column": ("NAME", "the column of years or dates"),
    "station_column": ("NAME", "the column of station ids"),
    "layout": ("wide", "each column of flows is a station"),
    "sheet": ("NAME", "the one sheet of a workbook to read"),
    "encoding": ("NAME", "the text encoding, such as cp1250"),
}
_OF_PEAKS = {
    "peaks_over": ("FLOW", "take the peaks over this flow, in place of annual maxima"),
    "peaks_per_year": ("N", "take the peaks over the threshold that gives N a year"),
    "separation_days": ("DAYS", "closer peaks are one flood; default: 4 + ln(km2), or 10"),
    "trough_ratio": ("SHARE", "so are two with no trough down to this share; default: 0.75"),
    "record_years": ("YEARS", "those that a table of peaks covers: 1950-1970,1975-2020, or 47.6"),
}
_OF_LABELS = {
    "population_column": ("NAME", "the column that labels each flood with its cause or season"),
    "population_split": ("LOW,NUMBER,HIGH", "labels for that column's numbers: snow,0.67,rain"),
    "seasons": ("LIST", "label each flood by its month, as in snow=4-6,rain=7-3"),
}
#: Each field of ReadOptions, with its flag's placeholder and help.
READING = _OF_ANY_FILE | _OF_PEAKS | _OF_LABELS


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    for title, flags in (
        ("reading peaks over a threshold", _OF_PEAKS),
        ("labelling floods by cause or season", _OF_LABELS),
        ("reading, where the file leaves doubt", _OF_ANY_FILE),
    ):
        group = parser.add_argument_group(title)
        for option, (placeholder, meaning) in flags.items():
            group.add_argument(flag_of(option), metavar=placeholder, help=meaning)
    group.add_argument(
        "--peaks", metavar="FILE", help="the peaks of a .psf file; by default the file it names"
    )
    # Else "-1,-99" and "-0.2:0.3" would be taken for flags.
    parser._negative_number_matcher = re.compile(r"-\.?\d")


def as_flags(message: str) -> str:
    """A message that names decimal=comma, for someone who types --decimal comma."""
    message = re.sub(r"\b(replace\w*|same_kind|dry_run)=true", lambda own: flag_of(own[1]), message)
    message = re.sub(r"POST /v1/publications/(\w+)/approvals", r"riada approve \1", message)
    message = message.replace("by_population=True", "by_population")
    message = message.replace("index.years", "--index-years")
    names = "|".join(READING)
    message = re.sub(rf"\b({names}|peaks_threshold)=", lambda own: f"{flag_of(own[1])} ", message)
    # A bare name of a reading option may be a column's, such as units.
    bare = rf"(?<=option )({names})\b|\b(by_population|peaks_threshold)\b"
    return re.sub(bare, lambda own: flag_of(own[0]), message)


def choice(text: str) -> str:
    """A family or a method, however it is written: GEV, Log-Gumbel, L-moments."""
    name = re.sub(r"[- ]", "_", text.strip().lower())
    return "lmoments" if name == "l_moments" else name


def choices(text: str) -> list[str]:
    return [choice(part) for part in text.replace(",", " ").split()]


def return_periods(text: str) -> list[float]:
    try:
        periods = [float(part) for part in text.replace(",", " ").split()]
    except ValueError:
        periods = []
    if not periods or re.search(r",0\d", text):
        message = f"{text!r} is not a list of years such as 10,100,1000, with no thousands commas"
        raise argparse.ArgumentTypeError(message)
    return periods


def with_periods_joined(arguments: Sequence[str]) -> list[str]:
    """-T 10 100 as one value. Were the flag to take several, it would take a file after it too."""
    joined: list[str] = []
    for argument in arguments:
        flag = joined[-2] if joined[1:] and "--" not in joined else ""
        follows = flag == "-T" or (flag.startswith("--ret") and "--return-periods".startswith(flag))
        if follows and re.fullmatch(r"[\d.,eE+_ ]*\d,?", argument) and not Path(argument).is_file():
            joined[-1] += f" {argument}"
        else:
            joined.append(argument)
    return joined


def prior(text: str) -> dict[str, Any]:
    """One part of a request's `prior`."""
    if text in ("flat", "default"):
        return {"base": text}
    try:
        name, _, numbers = text.rpartition("=")
        normal = dict(zip(("mean", "sd"), map(float, numbers.split(":")), strict=True))
    except ValueError:
        name = ""
    if not name:
        raise argparse.ArgumentTypeError(f"{text!r} is not flat, skew=0:0.3 or T500=15000:4000")
    if re.fullmatch(r"T\d+(\.\d+)?", name):
        return {"quantiles": [{"return_period": float(name[1:]), **normal}]}
    return {"parameters": {name: normal}}


def year_range(text: str) -> dict[str, int]:
    if not (match := re.fullmatch(r"(\d{1,9})?[-:](\d{1,9})?", text)) or not any(match.groups()):
        raise argparse.ArgumentTypeError(f"{text!r} is not 1901-1967, 1968- or -1967")
    return {
        end: int(year) for end, year in zip(("start", "end"), match.groups(), strict=True) if year
    }


def year_list(text: str) -> list[int]:
    years: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r"(\d{1,4})(?:-(\d{1,4}))?", part.strip())
        if not match or int(match[2] or match[1]) < int(match[1]):
            raise argparse.ArgumentTypeError(f"{text!r} is not a list such as 1950,1961-1964")
        years += range(int(match[1]), int(match[2] or match[1]) + 1)
    return years


def regional_skew(text: str) -> dict[str, float]:
    try:
        return dict(zip(("value", "mse"), map(float, text.split(":")), strict=True))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not SKEW:MSE, such as -0.2:0.3") from None


def upper_limit(text: str) -> dict[str, Any]:
    try:
        value, *sd = map(float, text.split(":", 1))
    except ValueError:
        message = f"{text!r} is not FLOW or FLOW:SD, such as 33900 or 33900:5000"
        raise argparse.ArgumentTypeError(message) from None
    return {"method": "fixed", "value": value} | ({"sd": sd[0]} if sd else {})


def low_outliers(text: str) -> dict[str, Any]:
    try:
        return {"method": "threshold", "value": float(text)}
    except ValueError:
        return {"method": choice(text)}


def _joined(parts: list[dict[str, Any]]) -> dict[str, Any]:
    return {
        "base": next((part["base"] for part in parts[::-1] if "base" in part), "default"),
        "parameters": {k: v for part in parts for k, v in part.get("parameters", {}).items()},
        "quantiles": [flood for part in parts for flood in part.get("quantiles", [])],
    }


def add_return_periods_flag(group: argparse._ActionsContainer) -> None:
    group.add_argument(
        "-T",
        "--return-periods",
        type=return_periods,
        action="extend",
        metavar="YEARS",
        help="such as 10,100,1000",
    )


def given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def flagged(options: argparse.Namespace, *fields: str) -> dict[str, Any]:
    """Those of a request's fields that flags of the same name give."""
    return given(**{field: getattr(options, field) for field in fields})


def with_parts(request: dict[str, Any], field: str, parts: dict[str, Any]) -> dict[str, Any]:
    """With these parts of one of its fields in place of its own."""
    own = request.get(field)
    own = own if isinstance(own, dict) else {"method": own} if isinstance(own, str) else {}
    return request | {field: own | parts} if parts else request


def add_interval_flags(group: argparse._ActionsContainer) -> None:
    group.add_argument(
        "--interval",
        type=choice,
        metavar="NAME",
        help="such as profile (the default for ml), crlb (Cramér-Rao), bootstrap or none",
    )
    group.add_argument("--level", type=float, help="the confidence level; default: 0.95")


def with_interval_flags(request: dict[str, Any], options: argparse.Namespace) -> dict[str, Any]:
    return with_parts(request, "interval", given(method=options.interval, level=options.level))


def add_years_flags(group: argparse._ActionsContainer) -> None:
    group.add_argument(
        "--years",
        type=year_range,
        metavar="FIRST-LAST",
        help="the years to use; either may be left out",
    )
    group.add_argument(
        "--exclude-years", type=year_list, metavar="YEARS", help="such as 1950,1961-1964"
    )
    group.add_argument(
        "--exclude-regulated",
        action="store_const",
        const=True,
        help="fit without regulated and urban peaks (USGS codes 6 and C)",
    )


def with_years_flags(request: dict[str, Any], options: argparse.Namespace) -> dict[str, Any]:
    left_out = given(exclude=options.exclude_years, exclude_regulated=options.exclude_regulated)
    return with_parts(request, "years", (options.years or {}) | left_out)


def add_floods_flags(group: argparse._ActionsContainer) -> None:
    group.add_argument(
        "--peaks-threshold",
        type=float,
        metavar="FLOW",
        help="use only the peaks above this flow, as `riada thresholds` suggests",
    )
    group.add_argument(
        "--by-population",
        action="store_const",
        const=True,
        help="fit a curve to each cause or season that the floods are labelled with",
    )


def add_basin_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the largest possible flood")
    group.add_argument(
        "--area-km2",
        type=float,
        metavar="AREA",
        help="the basin's, by default the file's; the recommended estimate then stays under the "
        "world's envelope of floods",
    )
    group.add_argument(
        "--upper-limit",
        type=upper_limit,
        metavar="FLOW[:SD]",
        help="a probable maximum flood, in its place; for bayes it may have a standard deviation",
    )


def with_basin_flags(request: dict[str, Any], options: argparse.Namespace) -> dict[str, Any]:
    return request | flagged(options, "area_km2", "upper_limit")


def add_fitting_flags(parser: argparse.ArgumentParser, title: str) -> None:
    group = parser.add_argument_group(title)
    group.add_argument(
        "-d",
        "--distribution",
        type=choice,
        metavar="NAME",
        help="such as tcev or gev; by default the recommended estimate",
    )
    group.add_argument(
        "--method",
        type=choice,
        metavar="NAME",
        help="such as ml (a family's default), bayes or lmoments",
    )
    add_return_periods_flag(group)
    add_interval_flags(group)
    group.add_argument(
        "--prior",
        type=prior,
        action="append",
        metavar="PRIOR",
        help="for bayes, and may be repeated: flat, PARAMETER=MEAN:SD, or for a flood T500=MEAN:SD",
    )
    group.add_argument(
        "--families", type=choices, metavar="NAMES", help="for average, such as gev,lp3,tcev"
    )
    group.add_argument("--seed", type=int, help="of the draws, for bayes or the bootstrap")
    add_years_flags(group)
    add_floods_flags(group)
    group.add_argument(
        "--low-outliers",
        type=low_outliers,
        metavar="RULE",
        help="which floods count only as small: small_floods (the recommended estimate's), mgbt "
        "(ema's), those under a flow, or none",
    )
    group.add_argument("--regional-skew", type=regional_skew, metavar="SKEW:MSE", help="for lp3")
    group.add_argument(
        "--skew-weighting",
        choices=("inverse_variance", "hwn"),
        help="as in PeakFQ up to 7.4.1 (the default), or in 7.5 and 8",
    )


def with_fitting_flags(request: dict[str, Any], options: argparse.Namespace) -> dict[str, Any]:
    """A JSON request, with the flags that were given in place of its own values."""
    asked = request | flagged(options, "distribution", "method", "return_periods", "families")
    asked |= flagged(options, "peaks_threshold", "by_population", "low_outliers")
    asked |= given(prior=options.prior and _joined(options.prior))
    asked = with_years_flags(with_interval_flags(asked, options), options)
    skew = (options.regional_skew or {}) | given(weighting=options.skew_weighting)
    asked = with_parts(asked, "regional_skew", skew)
    bayes = asked.get("method") == "bayes" or asked.get("distribution", "average") == "average"
    seed = flagged(options, "seed")
    return asked | seed if bayes else with_parts(asked, "interval", seed)
