import argparse
from typing import Any

from riada.cli.analysis_flags import add_models_flag, analysis_command, models_given
from riada.cli.commands import Subparsers
from riada.cli.flags import add_return_periods_flag, choice, flagged, given


def register(subparsers: Subparsers) -> None:
    purpose = "score models on years of your stations that they have not seen"
    with analysis_command(subparsers, "hindcast", "hindcast", purpose, _with_flags) as parser:
        group = parser.add_argument_group("scoring")
        add_models_flag(
            group,
            "gev, lp3:ema, recommended, hierarchical, or a JSON object of options; default: "
            "lp3:ema, gev:lmoments, recommended and hierarchical",
        )
        add_return_periods_flag(group)
        group.add_argument(
            "--split",
            type=choice,
            choices=("years", "future"),
            help="score interleaved years, or those after --last-training-year; default: years",
        )
        group.add_argument("--folds", type=int, metavar="N", help="for --split years; default: 3")
        group.add_argument(
            "--last-training-year",
            type=int,
            metavar="YEAR",
            help="for --split future; default: the median year of the flows",
        )
        group.add_argument("--min-training-years", type=int, metavar="N", help="default: 12")


def _with_flags(request: dict[str, Any], options: argparse.Namespace) -> dict[str, Any]:
    flags = flagged(
        options, "return_periods", "split", "folds", "last_training_year", "min_training_years"
    )
    return request | flags | given(models=models_given(options))
