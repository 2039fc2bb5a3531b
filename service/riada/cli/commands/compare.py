import argparse
from typing import Any

from riada.cli import flags
from riada.cli.analysis_flags import (
    add_models_flag,
    analysis_command,
)
from riada.cli.commands import Subparsers
from riada.cli.flags import add_field


def register(subparsers: Subparsers) -> None:
    purpose = "fit many models to one record, and rank them"
    with analysis_command(subparsers, "compare", "comparison", purpose, _with_flags) as parser:
        group = parser.add_argument_group("comparing")
        add_models_flag(
            group, "gev, lp3:ema, or a JSON object of options; by default the usual families"
        )
        ranks = "aic (the default), bic or standard_error_of_fit"
        add_field(group, "rank_by", flags.choice, "NAME", ranks)
        flags.add_return_periods_flag(group)
        flags.add_interval_flags(group)
        flags.add_years_flags(group)
        flags.add_floods_flags(group)
        flags.add_basin_flags(parser)


def _with_flags(request: dict[str, Any], options: argparse.Namespace) -> dict[str, Any]:
    from riada.python_values.comparisons import with_models_by_population

    return with_models_by_population(flags.with_fields(request, options))
