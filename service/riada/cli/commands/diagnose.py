import argparse
from typing import Any

from riada.cli.analysis_flags import analysis_command
from riada.cli.commands import Subparsers
from riada.cli.flags import add_years_flags, flagged, with_years_flags


def register(subparsers: Subparsers) -> None:
    purpose = "test one record for trends, changes and outliers"
    with analysis_command(subparsers, "diagnose", "diagnostics", purpose, _with_flags) as parser:
        group = parser.add_argument_group("testing")
        group.add_argument("--significance", type=float, metavar="LEVEL", help="default: 0.05")
        group.add_argument("--threshold", type=float, metavar="FLOW", help="for Lang's test")
        group.add_argument("--seed", type=int, help="of the tests' random draws")
        add_years_flags(group)


def _with_flags(request: dict[str, Any], options: argparse.Namespace) -> dict[str, Any]:
    return with_years_flags(request, options) | flagged(
        options, "significance", "threshold", "seed"
    )
