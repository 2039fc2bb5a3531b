from riada.cli import flags
from riada.cli.analysis_flags import (
    add_descriptors_flag,
    analysis_command,
)
from riada.cli.commands import Subparsers
from riada.cli.flags import add_field


def register(subparsers: Subparsers) -> None:
    purpose = "cluster stations into regions, by their descriptors"
    with analysis_command(subparsers, "suggest-regions", "region_suggestion", purpose) as parser:
        group = parser.add_argument_group("clustering")
        add_field(group, "regions", int, "N", "by default one for every 20 stations")
        add_descriptors_flag(group)
        add_field(group, "seed", int, "SEED", "of the simulations for H")
        flags.add_years_flags(group)
