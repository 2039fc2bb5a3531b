"""Two commands, which ask the same of a river: what would history be worth?"""

import argparse
from typing import Any

from riada.cli import flags
from riada.cli.analysis_flags import analysis_command, named_numbers
from riada.cli.commands import Subparsers

_RIVER = ("distribution", "parameters", "return_periods")
_RECORD = ("systematic_years", "historical_years", "threshold_return_period")


def register(subparsers: Subparsers) -> None:
    purpose = "say what historical floods would be worth, before looking for them"
    with analysis_command(
        subparsers, "gains", "gains", purpose, _with_scenario, needs_files=False
    ) as parser:
        _add_scenario_flags(parser)
    purpose = "measure bias, error and coverage on many made-up records of a river"
    with analysis_command(
        subparsers, "simulate", "simulation", purpose, _with_simulation, needs_files=False
    ) as parser:
        _add_scenario_flags(parser)
        group = parser.add_argument_group("simulating")
        group.add_argument("--replicates", type=int, metavar="N", help="default: 1000")
        group.add_argument(
            "--fitted-distribution",
            type=flags.choice,
            metavar="NAME",
            help="by default the river's",
        )
        flags.add_interval_flags(group)
        group.add_argument("--seed", type=int, help="of the records")


def _add_scenario_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the river, and what is known of it")
    group.add_argument(
        "-d",
        "--distribution",
        type=flags.choice,
        metavar="NAME",
        help="the river's family. It is fitted to FILE, or has --parameters",
    )
    group.add_argument(
        "--parameters",
        type=named_numbers,
        metavar="NAME=NUMBER,...",
        help="in place of FILE, such as location=500,scale=200",
    )
    group.add_argument(
        "--systematic-years", type=int, metavar="N", help="gauged years; by default those of FILE"
    )
    group.add_argument("--historical-years", type=int, metavar="N", help="years before the gauge")
    group.add_argument(
        "--threshold-return-period",
        type=float,
        metavar="YEARS",
        help="of the smallest flood that history would have noticed",
    )
    flags.add_return_periods_flag(group)


def _with_scenario(request: dict[str, Any], options: argparse.Namespace) -> dict[str, Any]:
    return request | flags.flagged(options, *_RIVER, *_RECORD)


def _with_simulation(request: dict[str, Any], options: argparse.Namespace) -> dict[str, Any]:
    request = flags.with_interval_flags(_with_scenario(request, options), options)
    return request | flags.flagged(options, "replicates", "fitted_distribution", "seed")
