import argparse

from riada.cli.commands import Subparsers
from riada.cli.errors import CommandError


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser("serve", help="run the HTTP service")
    parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    parser.add_argument("--port", type=int, default=8000, help="default: %(default)s")
    parser.add_argument(
        "--examples",
        action="store_true",
        help="store the Júcar, Turia and Segura, placed roughly at their towns",
    )
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    import uvicorn
    from sqlalchemy.exc import SQLAlchemyError

    from riada.analyses.examples import example_stations
    from riada.api.app import create_app
    from riada.settings import Settings
    from riada.store.store import Store

    settings = Settings()
    try:
        store = Store(settings.database_url)
    except SQLAlchemyError as error:
        cause = getattr(error, "orig", error)
        raise CommandError(f"The database cannot be opened (RIADA_DATABASE_URL): {cause}") from None
    if options.examples:
        store.stations.add_missing(list(example_stations().values()))
    store.close()
    uvicorn.run(create_app(settings), host=options.host, port=options.port)
