from typing import TYPE_CHECKING

from riada.cli import flags
from riada.cli.analysis_flags import (
    analysis_command,
)
from riada.cli.commands import Subparsers

if TYPE_CHECKING:
    from riada.cli.inputs import Inputs
    from riada.python_values.requests import Asked


def register(subparsers: Subparsers) -> None:
    purpose, with_flags = "fit one record, for its design floods", flags.with_fitting_flags
    with analysis_command(
        subparsers, "fit", "fit", purpose, with_flags, ask=ask_as_specified
    ) as parser:
        flags.add_fitting_flags(parser, "fitting")
        flags.add_basin_flags(parser)
        parser.set_defaults(for_many=["`riada batch` fits them all."])


def ask_as_specified(inputs: "Inputs") -> "Asked":
    from riada.cli.inputs import ask_of_one
    from riada.python_values.fits import as_specified

    used = inputs.use(inputs.read())
    specified, findings = as_specified(used, inputs.with_flags(inputs.request))
    return ask_of_one(inputs, specified | inputs.request, used.stations[0], findings)
