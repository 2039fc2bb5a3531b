from typing import Any

from riada.cli import flags
from riada.cli.analysis_flags import (
    analysis_command,
)
from riada.cli.commands import Subparsers
from riada.cli.errors import CommandError


def register(subparsers: Subparsers) -> None:
    purpose = "fit each of many stations alone, with the same options"
    with analysis_command(
        subparsers, "batch", "batch", purpose, flags.with_fitting_flags, check=_require_a_fit
    ) as parser:
        group = flags.add_fitting_flags(parser, "fitting")
        flags.add_switch(group, "plotting_positions", "give each flood's plotting position too")


def _require_a_fit(batch: Any) -> None:
    if batch.failed_sites == len(batch.results):
        raise CommandError("No station could be fitted.")
