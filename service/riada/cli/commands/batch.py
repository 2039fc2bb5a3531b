from riada.cli.analysis_flags import analysis_command
from riada.cli.commands import Subparsers
from riada.cli.flags import add_fitting_flags, with_fitting_flags


def register(subparsers: Subparsers) -> None:
    purpose = "fit each of many stations alone, with the same options"
    with analysis_command(subparsers, "batch", "batch", purpose, with_fitting_flags) as parser:
        add_fitting_flags(parser, "fitting")
