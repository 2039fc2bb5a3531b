import argparse
import re
from typing import Any

from riada.cli.analysis_flags import analysis_command
from riada.cli.commands import Subparsers
from riada.cli.flags import add_years_flags, flagged, return_periods, with_years_flags


def register(subparsers: Subparsers) -> None:
    purpose = "try thresholds for the peaks of a series, and suggest one"
    with analysis_command(subparsers, "thresholds", "thresholds", purpose, _with_flags) as parser:
        group = parser.add_argument_group("choosing")
        group.add_argument(
            "--thresholds",
            type=_flows,
            metavar="FLOWS",
            help="those to try, such as 50,60,80; by default about 20, from 5 peaks a year up",
        )
        group.add_argument(
            "-T",
            "--return-period",
            type=_one_period,
            metavar="YEARS",
            help="of the one design flood to follow; default: 100",
        )
        group.add_argument("--level", type=float, help="the confidence level; default: 0.95")
        group.add_argument("--seed", type=int, help="of the test's random draws")
        add_years_flags(group)


def _flows(text: str) -> list[float]:
    try:
        if not re.search(r",0\d", text):
            return [float(part) for part in text.split(",")]
    except ValueError:
        pass
    message = f"{text!r} is not a list of flows such as 800,1000,1200, with no thousands commas"
    raise argparse.ArgumentTypeError(message)


def _one_period(text: str) -> float:
    period, *more = return_periods(text)
    if more:
        raise argparse.ArgumentTypeError(f"{text!r} is several, and this follows one design flood")
    return period


def _with_flags(request: dict[str, Any], options: argparse.Namespace) -> dict[str, Any]:
    flags = flagged(options, "thresholds", "return_period", "level", "seed")
    return with_years_flags(request, options) | flags
