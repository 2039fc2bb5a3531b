import argparse
from contextlib import closing

from riada.cli.commands import Subparsers
from riada.cli.errors import CommandError

_MOST_LISTED = 100


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser("withdraw", help="take a publication off the map")
    parser.add_argument("id", nargs="?", help="leave it out to list the publications")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from riada.cli.startup import open_store, read_settings
    from riada.store.errors import NotFoundError

    with closing(open_store(read_settings())) as store:
        try:
            shown = [store.publications.withdraw(options.id)] if options.id else []
        except NotFoundError as error:
            raise CommandError(f"{error} `riada withdraw` lists them.") from None
        for own in shown or store.publications.page(_MOST_LISTED, 0)[0]:
            state = f"withdrawn {own.withdrawn_at:%Y-%m-%d}" if own.withdrawn_at else "standing"
            print(
                f"{own.id}  {own.published_at:%Y-%m-%d %H:%M} UTC  {own.distribution} by "
                f"{own.method}, {own.fitted:,} fitted  {state}"
            )
