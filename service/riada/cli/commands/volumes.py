import argparse
import re
from functools import partial
from typing import TYPE_CHECKING

from riada.cli import flags
from riada.cli.analysis_flags import (
    analysis_command,
)
from riada.cli.commands import Subparsers
from riada.cli.errors import CommandError
from riada.core.phrases import listed

if TYPE_CHECKING:
    from riada.cli.inputs import Inputs
    from riada.python_values.requests import Asked


def register(subparsers: Subparsers) -> None:
    purpose = "fit a series' floods of several durations, as mean flows and as volumes"
    with analysis_command(
        subparsers, "volumes", "volumes", purpose, flags.with_fitting_flags, ask=_ask
    ) as parser:
        parser.add_argument_group("durations").add_argument(
            "--days", type=_days, metavar="DAYS", help="two or more; default: 1,3,7,15,30"
        )
        parser.set_defaults(for_files=["days"])
        flags.add_fitting_flags(parser, "fitting each duration")


def _days(text: str) -> list[int]:
    from riada.python_values.volumes import DAYS_IN_WORDS, are_days

    parts = text.replace(",", " ").split()
    days = [int(part) if re.fullmatch(r"[0-9]{1,3}", part) else 0 for part in parts]
    if not are_days(days):
        raise argparse.ArgumentTypeError(f"{text!r} is not {DAYS_IN_WORDS}, such as 1,3,7")
    return days


def _ask(inputs: "Inputs") -> "Asked":
    from riada.python_values.requests import asked_with
    from riada.python_values.volumes import USUAL_DAYS, durations_of, read_means

    options = inputs.options
    if "durations" in inputs.request:
        return _ask_of_named_stations(inputs)
    if options.duration_days:
        raise CommandError("--duration-days: Give the durations with --days, such as 1,3,7.")
    if options.peaks_threshold is not None:
        raise CommandError(
            "--peaks-threshold: Each duration needs its own threshold, so give --peaks-per-year."
        )
    days = options.days or USUAL_DAYS
    records = {own: inputs.use(inputs.read(partial(read_means, own))) for own in days}
    asked = asked_with(inputs.analysis, {"durations": durations_of(records)})
    return asked._replace(document=inputs.with_flags(inputs.request | asked.document))


def _ask_of_named_stations(inputs: "Inputs") -> "Asked":
    from riada.cli.choosing import named_id, sources_in, stations_named
    from riada.cli.inputs import with_station
    from riada.formats.findings import beyond_cautions
    from riada.python_values.requests import Asked

    if inputs.options.station or inputs.options.days:
        raise CommandError("The request names its durations, so leave out --station and --days.")
    imported, asked = inputs.read(), sources_in(inputs.request, "durations")
    used = stations_named(
        [named_id(own) or "" for own in asked], imported.stations, listed([*inputs.data])
    )
    request = inputs.request | {"durations": [*map(with_station, used, asked)]}
    return Asked(inputs.with_flags(request), beyond_cautions(inputs.use(imported, used)))
