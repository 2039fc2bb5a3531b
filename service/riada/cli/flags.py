"""The flags that commands share: how to read a file, and how to fit."""

import argparse
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Literal, TypeAlias, get_args, get_origin

from pydantic.fields import FieldInfo

from riada.core.titles import flag_of
from riada.formats.options import FOR_LABELS, FOR_PEAKS, PlaceOptions, ReadOptions

Subparsers: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
#: A request, with a command's flags in place of its own values.
WithFlags = Callable[[dict[str, Any], argparse.Namespace], dict[str, Any]]
Group = argparse._ActionsContainer

READING = ReadOptions.model_fields
#: Where the last word of an option's name does not say what it takes.
_PLACEHOLDERS = {
    "mapping": "FILE",
    "where": "COLUMN=VALUES",
    "prefer": "COLUMN=VALUES",
    "epsg": "CODE",
    "water_year_start": "MONTH",
    "peaks_over": "FLOW",
    "peaks_per_year": "N",
    "population_split": "LOW,NUMBER,HIGH",
}
_OWN_HELP = {"mapping": "Read as --save-mapping wrote. Other flags override it."}


def _placeholder(option: str) -> str:
    kind = next(iter(get_args(READING[option].annotation)), None)
    if get_origin(kind) is Literal:
        return "|".join(get_args(kind))
    return _PLACEHOLDERS.get(option, option.split("_")[-1].upper())


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    others = [name for name in READING if name not in FOR_PEAKS + FOR_LABELS]
    for title, options in (
        ("reading peaks over a threshold", FOR_PEAKS),
        ("labelling floods by cause or season", FOR_LABELS),
        ("reading, where the file leaves doubt", others),
    ):
        group = parser.add_argument_group(title)
        _add_options(group, {option: READING[option] for option in options})
    group.add_argument(
        "--save-mapping", metavar="FILE", help="write how the file was read, as JSON"
    )
    group.add_argument(
        "--station-list", metavar="FILE", help="a list of stations that is not detected as one"
    )
    group.add_argument(
        "--peaks", metavar="FILE", help="the peaks of a .psf file; by default the file it names"
    )
    # Else "-1,-99" and "-0.2:0.3" would be taken for flags.
    parser._negative_number_matcher = re.compile(r"-\.?\d")


def add_place_reading_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading, where the file leaves doubt")
    _add_options(group, PlaceOptions.model_fields)


def _add_options(group: Group, options: dict[str, FieldInfo]) -> None:
    for option, field in options.items():
        meaning = _OWN_HELP.get(option, field.description or "").replace("%", "%%")
        action = "append" if field.default == [] else "store"
        group.add_argument(
            flag_of(option), metavar=_placeholder(option), help=meaning, action=action
        )


def add_field(
    group: Group, field: str, kind: Any, placeholder: str, meaning: str, *names: str, **more: Any
) -> None:
    """The flag of a request's `field`, such as `interval.level`. `years.` is some of its parts."""
    names = names or (flag_of(field.rstrip(".")),)
    group.add_argument(*names, dest=field, type=kind, metavar=placeholder, help=meaning, **more)
    _note_field(group, field)


def add_switch(group: Group, field: str, meaning: str) -> None:
    group.add_argument(flag_of(field), dest=field, action="store_const", const=True, help=meaning)
    _note_field(group, field)


def _note_field(group: Group, field: str) -> None:
    group.set_defaults(fields=[*(group.get_default("fields") or []), field])


def with_fields(request: dict[str, Any], options: argparse.Namespace) -> dict[str, Any]:
    """With those of `add_field` and `add_switch` that were given."""
    for field, value in flagged(options, *getattr(options, "fields", ())).items():
        request = with_value(request, field.split("."), value)
    return request


def with_value(document: dict[str, Any], path: list[str], value: Any) -> dict[str, Any]:
    field, *deeper = path
    if not deeper:
        parts: dict[str, Any] = {field: value} if field else value
        return document | parts
    own = document.get(field)
    own = own if isinstance(own, dict) else {"method": own} if isinstance(own, str) else {}
    return document | {field: with_value(own, deeper, value)}


def flagged(options: argparse.Namespace, *names: str) -> dict[str, Any]:
    """Those of the flags that were given."""
    return {name: own for name in names if (own := getattr(options, name, None)) is not None}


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
        follows = flag in ("-T", "--return-periods")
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


def add_return_periods_flag(group: Group) -> None:
    names, meaning = ("-T", "--return-periods"), "such as 10,100,1000"
    add_field(group, "return_periods", return_periods, "YEARS", meaning, *names, action="extend")


def add_distribution_flag(group: Group, meaning: str) -> None:
    add_field(group, "distribution", choice, "NAME", meaning, "-d", "--distribution")


def add_interval_flags(group: Group) -> None:
    methods = "such as profile (the default for ml), crlb (Cramér-Rao), bootstrap or none"
    add_field(group, "interval.method", choice, "NAME", methods)
    add_field(group, "interval.level", float, "LEVEL", "the confidence level; default: 0.95")


def add_years_flags(group: Group) -> None:
    add_field(group, "years.", year_range, "FIRST-LAST", "the years to use; either may be left out")
    add_field(group, "years.exclude", year_list, "YEARS", "such as 1950,1961-1964")
    natural = "leave out regulated and urban peaks (USGS codes 6 and C)"
    add_switch(group, "years.exclude_regulated", natural)


def add_floods_flags(group: Group) -> None:
    over = "use only the peaks above this flow, as `riada thresholds` suggests"
    add_field(group, "peaks_threshold", float, "FLOW", over)
    apart = "fit a curve to each cause or season that the floods are labelled with"
    add_switch(group, "by_population", apart)
    small = (
        "which floods count only as small: small_floods (the recommended estimate's), mgbt "
        "(ema's), those under a flow, or none"
    )
    add_field(group, "low_outliers", low_outliers, "RULE", small)


def add_basin_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the largest possible flood")
    area = (
        "the basin's, by default the file's; the recommended estimate then stays under the "
        "world's envelope of floods"
    )
    add_field(group, "area_km2", float, "AREA", area)
    limit = "a probable maximum flood, in its place; for bayes it may have a standard deviation"
    add_field(group, "upper_limit", upper_limit, "FLOW[:SD]", limit)


def add_fitting_flags(parser: argparse.ArgumentParser, title: str) -> Group:
    group = parser.add_argument_group(title)
    add_distribution_flag(group, "such as tcev or gev; by default the recommended estimate")
    add_field(group, "method", choice, "NAME", "such as ml (a family's default), bayes or lmoments")
    add_return_periods_flag(group)
    add_interval_flags(group)
    group.add_argument(
        "--prior",
        type=prior,
        action="append",
        metavar="PRIOR",
        help="for bayes, and may be repeated: flat, PARAMETER=MEAN:SD, or for a flood T500=MEAN:SD",
    )
    add_field(group, "families", choices, "NAMES", "for average, such as gev,lp3,tcev")
    group.add_argument("--seed", type=int, help="of the draws, for bayes or the bootstrap")
    add_years_flags(group)
    add_floods_flags(group)
    add_field(group, "regional_skew.", regional_skew, "SKEW:MSE", "for lp3")
    weighting = (
        "inverse_variance, as in PeakFQ up to 7.4.1 (the default); hwn, as in 7.5 and 8; or "
        "imposed: the regional skew alone, with its error"
    )
    add_field(group, "regional_skew.weighting", str, "NAME", weighting)
    return group


def with_fitting_flags(request: dict[str, Any], options: argparse.Namespace) -> dict[str, Any]:
    """A JSON request, with the flags that were given in place of its own values."""
    asked = with_fields(request, options)
    if options.prior:
        asked = asked | {"prior": _joined(options.prior)}
    if options.seed is None:
        return asked
    bayes = asked.get("method") == "bayes" or asked.get("distribution", "average") == "average"
    return with_value(asked, ["seed"] if bayes else ["interval", "seed"], options.seed)
