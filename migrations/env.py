"""Alembic's entry point, for the service, which hands it a connection, and for `alembic` itself."""

import logging
from typing import Any

from alembic import context

from riada.settings import Settings
from riada.store.database import parse_url
from riada.store.migrating import migration_lock
from riada.store.tables import metadata


def _is_ours(name: str | None, kind: str, _: Any) -> bool:
    """On SQLite the queue's tables lie beside ours, and `--autogenerate` would drop them."""
    return kind != "table" or name in metadata.tables


def _run(**target: Any) -> None:
    context.configure(
        target_metadata=metadata, include_name=_is_ours, render_as_batch=True, **target
    )
    with context.begin_transaction():
        context.run_migrations()


if (connection := context.config.attributes.get("connection")) is not None:
    _run(connection=connection)
elif context.is_offline_mode():
    _run(url=parse_url(Settings().database_url), literal_binds=True)
else:
    logging.basicConfig(format="%(message)s")
    logging.getLogger("alembic.runtime.migration").setLevel(logging.INFO)
    with migration_lock(Settings().database_url) as connection:
        _run(connection=connection)
