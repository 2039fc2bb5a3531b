import argparse
from typing import Any

from riada.cli import flags
from riada.cli.analysis_flags import analysis_command
from riada.cli.commands import Subparsers


def register(subparsers: Subparsers) -> None:
    purpose = "fit one record, for its design floods"
    with analysis_command(subparsers, "fit", "fit", purpose, _with_flags) as parser:
        flags.add_fitting_flags(parser, "fitting")
        flags.add_basin_flags(parser)


def _with_flags(request: dict[str, Any], options: argparse.Namespace) -> dict[str, Any]:
    return flags.with_basin_flags(flags.with_fitting_flags(request, options), options)
