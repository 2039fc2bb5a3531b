"""Connecting to the database."""

import sqlite3
import time
from typing import Any

from sqlalchemy import URL, Engine, create_engine, event, exc, make_url, text

from riada.store.errors import UnusableDatabaseError

#: What is raised while the database is down, full or too busy. Trying again later may work.
OUTAGES = (exc.OperationalError, exc.InterfaceError, exc.TimeoutError)

_BUSY_SECONDS = 30
# A server that vanishes without a word must not hold a request for the kernel's 15 minutes.
_POSTGRESQL_DEFAULTS = {
    "application_name": "riada",
    "connect_timeout": "5",
    "keepalives_idle": "5",
    "keepalives_interval": "2",
    "keepalives_count": "3",
    "tcp_user_timeout": "10000",
}


def parse_url(url: str) -> URL:
    try:
        parsed = make_url(url)
    except (exc.ArgumentError, ValueError):
        parsed = URL.create("unknown")
    if parsed.get_backend_name() in ("postgres", "postgresql"):
        query = _POSTGRESQL_DEFAULTS | dict(parsed.query)
        return parsed.set(drivername="postgresql+psycopg", query=query)
    if parsed.get_backend_name() == "sqlite" and parsed.database not in (None, "", ":memory:"):
        return parsed.set(drivername="sqlite")
    raise UnusableDatabaseError("Give sqlite:///FILE or postgresql://USER:PASSWORD@HOST/DATABASE.")


def connect(url: str) -> Engine:
    parsed = parse_url(url)
    if parsed.drivername == "sqlite":
        engine = create_engine(
            parsed, connect_args={"timeout": _BUSY_SECONDS}, max_overflow=-1, hide_parameters=True
        )
        event.listen(engine, "connect", _configure_sqlite)
    else:
        engine = create_engine(parsed, pool_pre_ping=True, pool_timeout=10, hide_parameters=True)
        event.listen(engine, "connect", _configure_postgresql)
    return engine


def _configure_postgresql(connection: Any, _: Any) -> None:
    # Frees the locks of a machine that dies in mid-transaction.
    connection.execute("SET idle_in_transaction_session_timeout = '30s'")
    connection.commit()


def _configure_sqlite(connection: sqlite3.Connection, _: Any) -> None:
    connection.execute("PRAGMA foreign_keys=ON")
    # Changing the journal mode ignores the busy timeout when several processes start together.
    deadline = time.monotonic() + _BUSY_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode=WAL")
            connection.execute("PRAGMA synchronous=FULL")  # A commit survives a power cut.
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.02)


def ping(engine: Engine) -> None:
    with engine.connect() as connection:
        connection.execute(text("SELECT 1 FROM alembic_version"))
