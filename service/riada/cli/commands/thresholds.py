import argparse
import re

from riada.cli import flags
from riada.cli.analysis_flags import (
    analysis_command,
)
from riada.cli.commands import Subparsers
from riada.cli.flags import add_field


def register(subparsers: Subparsers) -> None:
    purpose = "try thresholds for the peaks of a series, and suggest one"
    with analysis_command(subparsers, "thresholds", "thresholds", purpose) as parser:
        group = parser.add_argument_group("choosing")
        tried = "those to try, such as 50,60,80; by default about 20, from 5 peaks a year up"
        add_field(group, "thresholds", _flows, "FLOWS", tried)
        followed = "of the one design flood to follow; default: 100"
        add_field(group, "return_period", _one_period, "YEARS", followed, "-T", "--return-period")
        add_field(group, "level", float, "LEVEL", "the confidence level; default: 0.95")
        add_field(group, "seed", int, "SEED", "of the test's random draws")
        flags.add_years_flags(group)


def _flows(text: str) -> list[float]:
    try:
        if not re.search(r",0\d", text):
            return [float(part) for part in text.split(",")]
    except ValueError:
        pass
    message = f"{text!r} is not a list of flows such as 800,1000,1200, with no thousands commas"
    raise argparse.ArgumentTypeError(message)


def _one_period(text: str) -> float:
    period, *more = flags.return_periods(text)
    if more:
        raise argparse.ArgumentTypeError(f"{text!r} is several, and this follows one design flood")
    return period
