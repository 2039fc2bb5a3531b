from typing import TYPE_CHECKING

from riada.cli import flags
from riada.cli.analysis_flags import (
    analysis_command,
)
from riada.cli.commands import Subparsers
from riada.cli.errors import CommandError
from riada.cli.flags import add_field
from riada.core.phrases import listed

if TYPE_CHECKING:
    from riada.cli.inputs import Inputs
    from riada.python_values.requests import Asked
    from riada.records.station import Station


def register(subparsers: Subparsers) -> None:
    purpose = "add years to a short record, from a long neighbour"
    with analysis_command(subparsers, "extend", "extension", purpose, ask=_ask) as parser:
        group = parser.add_argument_group(
            "extending",
            "Give two files of one station each, the short one first, or choose with --station and "
            "--index. --csv FILE writes the longer record, for `riada fit` and `riada import`.",
        )
        group.add_argument("--index", metavar="ID", help="the station with the long record")
        parser.set_defaults(for_files=["index"])
        years = "the years of it to use; either may be left out"
        add_field(group, "index.years.", flags.year_range, "FIRST-LAST", years)
        flags.add_years_flags(parser.add_argument_group("the short record's years"))


def _ask(inputs: "Inputs") -> "Asked":
    from riada.cli.inputs import ask_of_one, with_station
    from riada.formats.findings import beyond_cautions

    imported = inputs.read()
    short, long = pair = _short_and_index(inputs, imported.stations)
    inputs.origins = {"record": f"station {short.id}", "index": f"neighbour {long.id}"}
    request = inputs.request | {"index": with_station(long, inputs.request.get("index") or {})}
    return ask_of_one(inputs, request, short, beyond_cautions(inputs.use(imported, pair)))


def _short_and_index(inputs: "Inputs", stations: list["Station"]) -> list["Station"]:
    """Of two stations, naming one names the other. Of two files, the short one comes first."""
    from riada.cli.choosing import named_id, stations_named

    source, named = listed([*inputs.data]), inputs.options.station or []
    if not stations[1:]:
        raise CommandError(f"An extension needs a neighbour, and {source} gives one station.")
    if named[1:]:
        raise CommandError("--station names the one short record, and --index its neighbour.")
    short = named[0] if named else named_id(inputs.request)
    index = inputs.options.index or named_id(inputs.request.get("index"))
    if not (short or index) and len(stations) == len(inputs.data) == 2:
        short = _first_of_two_files(inputs)
    pair = stations_named(
        [*filter(None, (short, index))], stations, source, "--station and --index"
    )
    if len(pair) == 1 and len(stations) == 2:
        pair.insert(bool(short), next(own for own in stations if own is not pair[0]))
    if len(pair) != 2 or pair[0] is pair[1]:
        raise CommandError(
            "Name the short record with --station, and its long neighbour with --index. The "
            f"stations are {listed([repr(station.id) for station in stations])}."
        )
    return pair


def _first_of_two_files(inputs: "Inputs") -> str | None:
    """None if one is a list of stations. Reading does not keep the order of .psf files."""
    from riada.cli.files import read_with
    from riada.formats.together import read_apart

    records = read_with(read_apart, inputs.data, inputs.options).records
    first = next(iter(inputs.data.values()))
    ids = (imported.stations[0].id for file, imported in records if file.content == first)
    return next(ids, None) if len(records) == 2 else None
