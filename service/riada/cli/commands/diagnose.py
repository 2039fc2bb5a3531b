from riada.cli import flags
from riada.cli.analysis_flags import (
    analysis_command,
)
from riada.cli.commands import Subparsers
from riada.cli.flags import add_field


def register(subparsers: Subparsers) -> None:
    purpose = "test one record for trends, changes and outliers"
    with analysis_command(subparsers, "diagnose", "diagnostics", purpose) as parser:
        group = parser.add_argument_group("testing")
        add_field(group, "significance", float, "LEVEL", "default: 0.05")
        add_field(group, "threshold", float, "FLOW", "for Lang's test")
        add_field(group, "seed", int, "SEED", "of the tests' random draws")
        flags.add_years_flags(group)
