import argparse

from riada.cli.analysis_flags import add_descriptors_flag
from riada.cli.commands import Subparsers
from riada.cli.flags import add_fitting_flags, add_reading_flags


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "import", help="store the stations of files in RIADA_DATABASE_URL: all of them, or none"
    )
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="annual maxima or a series: a table, JSON or an agency's file; or a list of stations; "
        "- for standard input",
    )
    for flag, meaning in (
        ("--replace", "besides adding new years, change the years and values that the file has"),
        ("--replace-record", "also drop all of a stored record that the file does not have"),
        ("--keep-stored", "add the new years, and keep stored values where the file differs"),
        ("--same-kind", "merge daily means with flows that are not known to be such"),
        ("--dry-run", "show what would be added, changed or dropped; store and fit nothing"),
    ):
        parser.add_argument(flag, action="store_true", help=meaning)
    parser.add_argument("--json", action="store_true", help="print the stations and warnings")
    parser.add_argument(
        "--fit", action="store_true", help="fit each station, by default the recommended way"
    )
    parser.add_argument(
        "--publish",
        action="store_true",
        help="fit the stations and adopt the fits, all or none; with --method hierarchical, or "
        "another method of a region, they are fitted together",
    )
    add_fitting_flags(parser, "fitting, for maps and exports")
    add_descriptors_flag(parser.add_argument_group("publishing a region"))
    add_reading_flags(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from riada.cli.importing import import_files

    import_files(options)
