import argparse
from typing import Any

from riada.cli.analysis_flags import analysis_command
from riada.cli.commands import Subparsers
from riada.cli.flags import with_parts, year_range


def register(subparsers: Subparsers) -> None:
    purpose = "add years to a short record, from a long neighbour"
    with analysis_command(subparsers, "extend", "extension", purpose, _with_flags) as parser:
        group = parser.add_argument_group(
            "extending",
            "Give two files of one station each, the short one first, or choose with --station and "
            "--index. --csv FILE writes the longer record, for `riada fit` and `riada import`.",
        )
        group.add_argument("--index", metavar="ID", help="the station with the long record")
        group.add_argument(
            "--index-years",
            type=year_range,
            metavar="FIRST-LAST",
            help="the years of it to use; either may be left out",
        )


def _with_flags(request: dict[str, Any], options: argparse.Namespace) -> dict[str, Any]:
    if not isinstance(index := request.get("index"), dict):
        return request
    return request | {"index": with_parts(index, "years", options.index_years or {})}
