"""Two commands, which ask the same of a river: what would history be worth?"""

import argparse
from functools import partial
from typing import TYPE_CHECKING, Any

from riada.cli import flags
from riada.cli.analysis_flags import (
    analysis_command,
    named_numbers,
)
from riada.cli.commands import Subparsers
from riada.cli.errors import CommandError
from riada.cli.flags import add_field

if TYPE_CHECKING:
    from riada.cli.inputs import Inputs
    from riada.python_values.requests import Asked


def register(subparsers: Subparsers) -> None:
    command = partial(analysis_command, subparsers, ask=_ask, needs_files=False)
    purpose = "say what historical floods would be worth, before looking for them"
    with command("gains", "gains", purpose) as parser:
        _add_scenario_flags(parser)
    purpose = "measure bias, error and coverage on many made-up records of a river"
    with command("simulate", "simulation", purpose) as parser:
        _add_scenario_flags(parser)
        group = parser.add_argument_group("simulating")
        add_field(group, "replicates", int, "N", "default: 1000")
        add_field(group, "fitted_distribution", flags.choice, "NAME", "by default the river's")
        flags.add_interval_flags(group)
        add_field(group, "seed", int, "SEED", "of the records")


def _add_scenario_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the river, and what is known of it")
    flags.add_distribution_flag(
        group, "the river's family. It is fitted to FILE, or has --parameters"
    )
    stated = "in place of FILE, such as location=500,scale=200"
    add_field(group, "parameters", named_numbers, "NAME=NUMBER,...", stated, "--parameters")
    add_field(group, "systematic_years", int, "N", "gauged years; by default those of FILE")
    add_field(group, "historical_years", int, "N", "years before the gauge")
    noticed = "of the smallest flood that history would have noticed"
    add_field(group, "threshold_return_period", float, "YEARS", noticed)
    flags.add_return_periods_flag(group)


def _ask(inputs: "Inputs") -> "Asked":
    """The river is that of a fit, or of a record."""
    from riada.analyses.fit.definition import FIT
    from riada.cli.analysing import result_of
    from riada.cli.commands.fit import ask_as_specified
    from riada.cli.files import checked, refuse_idle_flags
    from riada.cli.inputs import Inputs
    from riada.python_values.fits import asked_of_fit

    options, only = inputs.options, inputs.documents.get(inputs.source, {})
    if any(path == ["distribution"] for path, _ in options.set):
        raise CommandError("Name the family to fit with -d, and not with --set.")
    if options.parameters:
        raise CommandError(f"--parameters stand for a river, so leave out {inputs.source}.")
    if "record_summary" in only and "parameters" in only and not options.distribution:
        refuse_idle_flags(inputs.source, options)
        fit = checked(FIT.result, only, inputs.source)
    else:
        of_fit = Inputs(FIT, inputs.contents, options, _with_family)
        fit, inputs.used = result_of(of_fit, ask_as_specified), of_fit.used
    inputs.origins = {"fit_id": inputs.source}
    request = inputs.with_flags({"systematic_years": fit.record_summary.systematic_years})
    return asked_of_fit(fit, {k: v for k, v in request.items() if k != "distribution"})


def _with_family(request: dict[str, Any], options: argparse.Namespace) -> dict[str, Any]:
    request = request | flags.flagged(options, "distribution") | {"interval": "none"}
    if request.get("distribution", "average") == "average":
        raise CommandError("Name the one family to fit to the record, such as -d gev.")
    return request
