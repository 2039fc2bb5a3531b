import argparse
from typing import Any

from riada.cli import flags
from riada.cli.analysis_flags import add_descriptors_flag, analysis_command, named_numbers
from riada.cli.commands import Subparsers

_FIELDS = ("method", "distribution", "families", "estimator", "descriptors", "ungauged")


def register(subparsers: Subparsers) -> None:
    purpose = "fit several stations as one region"
    with analysis_command(subparsers, "region", "regional_fit", purpose, _with_flags) as parser:
        group = parser.add_argument_group("pooling")
        for names, meaning in (
            (
                ["--method"],
                "hierarchical (the default); frances, the regional TCEV of the papers; the TCEV "
                "by rossi, arnell_gabriele or joint_ml; or index_flood",
            ),
            (["-d", "--distribution"], "for hierarchical or index_flood, such as gev"),
            (["--estimator"], "for index_flood: lmoments (the default) or ml"),
        ):
            group.add_argument(*names, type=flags.choice, metavar="NAME", help=meaning)
        group.add_argument(
            "--families", type=flags.choices, metavar="NAMES", help="for average, such as gev,ln3"
        )
        group.add_argument(
            "--low-outliers",
            type=flags.low_outliers,
            metavar="RULE",
            help="for hierarchical: small_floods (the default for average), mgbt or none",
        )
        add_descriptors_flag(group)
        group.add_argument(
            "--ungauged",
            type=_place,
            action="append",
            metavar="ID:NAME=NUMBER,...",
            help="a place with no gauge, such as dam:area_km2=120; may be repeated",
        )
        flags.add_return_periods_flag(group)
        flags.add_interval_flags(group)
        group.add_argument("--seed", type=int, help="of the draws")


def _place(text: str) -> dict[str, Any]:
    identifier, _, descriptors = text.rpartition(":")
    if not identifier:
        raise argparse.ArgumentTypeError(f"{text!r} has no id, as dam:area_km2=120 has")
    return {"id": identifier, "descriptors": named_numbers(descriptors)}


def _with_flags(request: dict[str, Any], options: argparse.Namespace) -> dict[str, Any]:
    request = request | flags.flagged(options, *_FIELDS, "low_outliers", "return_periods", "seed")
    request = flags.with_interval_flags(request, options)
    return flags.with_parts(request, "interval", flags.flagged(options, "seed"))
