import argparse
import sqlite3
from pathlib import Path

from riada.cli.commands import Subparsers
from riada.cli.errors import CommandError


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser("backup", help="copy the SQLite store, even while it is in use")
    parser.add_argument("file", type=Path, help="the copy, which must not exist yet")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from riada.cli.startup import read_settings
    from riada.store.backup import back_up
    from riada.store.database import parse_url
    from riada.store.errors import UnusableDatabaseError

    try:
        url = parse_url(read_settings().database_url)
    except UnusableDatabaseError as error:
        raise CommandError(f"RIADA_DATABASE_URL: {error}") from None
    if url.drivername != "sqlite":
        raise CommandError("The store is on PostgreSQL. Back it up with pg_dump.")
    source, target = Path(url.database or ""), options.file
    if not source.is_file():
        raise CommandError(f"There is no store at {source.resolve()} (RIADA_DATABASE_URL).")
    if target.exists():
        raise CommandError(f"{target} exists. Give the name of a new file.")
    try:
        back_up(source, target)
    except (OSError, sqlite3.Error) as error:
        cause = getattr(error, "strerror", None) or error
        raise CommandError(f"{source} cannot be copied to {target}: {cause}.") from None
    print(f"Copied {source} to {target} ({target.stat().st_size:,} bytes).")
