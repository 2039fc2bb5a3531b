import argparse
from typing import Any

from riada.cli import flags
from riada.cli.analysis_flags import add_models_flag, analysis_command, models_given
from riada.cli.commands import Subparsers


def register(subparsers: Subparsers) -> None:
    purpose = "fit many models to one record, and rank them"
    with analysis_command(subparsers, "compare", "comparison", purpose, _with_flags) as parser:
        group = parser.add_argument_group("comparing")
        add_models_flag(
            group, "gev, lp3:ema, or a JSON object of options; by default the usual families"
        )
        group.add_argument(
            "--rank-by",
            type=flags.choice,
            metavar="NAME",
            help="aic (the default), bic or standard_error_of_fit",
        )
        flags.add_return_periods_flag(group)
        flags.add_interval_flags(group)
        flags.add_years_flags(group)
        flags.add_floods_flags(group)
        flags.add_basin_flags(parser)


def _with_flags(request: dict[str, Any], options: argparse.Namespace) -> dict[str, Any]:
    from riada.python_values.requests import with_models_by_population

    fields = ("rank_by", "return_periods", "peaks_threshold", "by_population")
    request = request | flags.flagged(options, *fields) | flags.given(models=models_given(options))
    request = with_models_by_population(flags.with_basin_flags(request, options))
    return flags.with_years_flags(flags.with_interval_flags(request, options), options)
