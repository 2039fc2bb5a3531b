import argparse
from typing import Any

from riada.cli.analysis_flags import add_descriptors_flag, analysis_command
from riada.cli.commands import Subparsers
from riada.cli.flags import flagged


def register(subparsers: Subparsers) -> None:
    name, purpose = "suggest-regions", "cluster stations into regions, by their descriptors"
    with analysis_command(subparsers, name, "region_suggestion", purpose, _with_flags) as parser:
        group = parser.add_argument_group("clustering")
        group.add_argument(
            "--regions", type=int, metavar="N", help="by default one for every 20 stations"
        )
        add_descriptors_flag(group)
        group.add_argument("--seed", type=int, help="of the simulations for H")


def _with_flags(request: dict[str, Any], options: argparse.Namespace) -> dict[str, Any]:
    return request | flagged(options, "regions", "descriptors", "seed")
