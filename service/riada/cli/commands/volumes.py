import argparse
import re

from riada.cli.analysis_flags import analysis_command
from riada.cli.commands import Subparsers
from riada.cli.flags import add_fitting_flags, with_fitting_flags


def register(subparsers: Subparsers) -> None:
    purpose = "fit a series' floods of several durations, as mean flows and as volumes"
    with analysis_command(subparsers, "volumes", "volumes", purpose, with_fitting_flags) as parser:
        parser.add_argument_group("durations").add_argument(
            "--days", type=_days, metavar="DAYS", help="two or more; default: 1,3,7,15,30"
        )
        add_fitting_flags(parser, "fitting each duration")


def _days(text: str) -> list[int]:
    from riada.python_values.series import DAYS_IN_WORDS, are_days

    parts = text.replace(",", " ").split()
    days = [int(part) if re.fullmatch(r"[0-9]{1,3}", part) else 0 for part in parts]
    if not are_days(days):
        raise argparse.ArgumentTypeError(f"{text!r} is not {DAYS_IN_WORDS}, such as 1,3,7")
    return days
