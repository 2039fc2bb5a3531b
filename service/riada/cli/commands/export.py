import argparse
from contextlib import closing
from pathlib import Path

from riada.cli.commands import Subparsers
from riada.cli.errors import CommandError


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser("export", help="write the map's layers as a GeoPackage")
    parser.add_argument("file", type=Path, help="such as floods.gpkg")
    parser.add_argument(
        "--where",
        action="append",
        default=[],
        metavar="COLUMN=VALUE",
        help="such as quality=good or q100=100/..; may be repeated",
    )
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from riada.application.exports import both_layers
    from riada.cli.startup import open_store, read_settings
    from riada.formats.writers.geopackage import geopackage
    from riada.frequency.errors import AnalysisError
    from riada.store.layers import Selection

    if options.file.suffix.lower() != ".gpkg":
        raise CommandError(f"A GeoPackage's name ends in .gpkg, unlike {options.file.name!r}.")
    filters = [own.partition("=")[::2] for own in options.where]
    try:
        with closing(open_store(read_settings(), must_write=False)) as store:
            floods, stations = layers = both_layers(store.engine, Selection(), filters)
        if not stations.features:
            raise CommandError(f"No station in {store.engine.url.database} is selected.")
        options.file.write_bytes(geopackage(layers))
    except AnalysisError as error:
        raise CommandError(f"--where {error.field}: {error.message}") from None
    except OSError as error:
        raise CommandError(f"{options.file}: {error.strerror}.") from None
    print(f"{options.file}: {len(stations.features):,} stations, {len(floods.features):,} mapped.")
