"""Bringing the database up to date."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import Connection, Engine, func, select

from riada.store.errors import UnusableDatabaseError

_LOCK = int.from_bytes(b"riada")


def _scripts() -> Path:
    """The wheel has its copy beside this file. A clone has them at its top."""
    shipped = Path(__file__).with_name("migrations")
    return shipped if (shipped / "env.py").exists() else Path(__file__).parents[3] / "migrations"


@contextmanager
def migration_lock(engine: Engine) -> Iterator[Connection]:
    """A transaction that other starting processes wait for."""
    with engine.begin() as connection:
        if engine.dialect.name == "sqlite":
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        else:
            connection.execute(select(func.pg_advisory_xact_lock(_LOCK)))
        yield connection


def migrate(engine: Engine) -> None:
    config = Config()
    config.set_main_option("script_location", str(_scripts()).replace("%", "%%"))
    with migration_lock(engine) as connection:
        config.attributes["connection"] = connection
        try:
            command.upgrade(config, "head")
        except CommandError as error:
            message = f"A later release of Riada, or another program, wrote it. {error}."
            raise UnusableDatabaseError(message) from None
