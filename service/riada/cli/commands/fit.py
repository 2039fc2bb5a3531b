from riada.cli.analysis_flags import analysis_command
from riada.cli.commands import Subparsers
from riada.cli.flags import add_fitting_flags, with_fitting_flags


def register(subparsers: Subparsers) -> None:
    purpose = "fit one record, for its design floods"
    with analysis_command(subparsers, "fit", "fit", purpose, with_fitting_flags) as parser:
        add_fitting_flags(parser, "fitting")
