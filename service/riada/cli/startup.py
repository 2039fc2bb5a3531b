"""Opens the settings and the store for a command, or says in a line why not."""

import getpass
import os
from collections.abc import Iterator
from contextlib import contextmanager

from pydantic import ValidationError
from sqlalchemy.exc import SQLAlchemyError

from riada.callers import Caller
from riada.cli.errors import CommandError
from riada.core.errors import AnalysisError
from riada.core.wording import message_of, spoken
from riada.settings import Limits, Settings
from riada.store.database import CONNECTIONS, ping
from riada.store.errors import RefusedError, UnusableDatabaseError
from riada.store.store import Store


def read_settings() -> Settings:
    try:
        Limits()
        return Settings()
    except ValidationError as error:
        lines = [
            # A fault of several settings together has no place, and names them itself.
            "".join(f"RIADA_{str(name).upper()}: " for name in fault["loc"][:1])
            + fault["msg"].removeprefix("Value error, ")
            for fault in error.errors()
        ]
        raise CommandError(*lines) from None


def open_store(
    settings: Settings, connections: int = CONNECTIONS, *, must_write: bool = True
) -> Store:
    try:
        store = Store.of(settings, connections)
        if must_write:
            ping(store.engine)
        return store
    except (SQLAlchemyError, UnusableDatabaseError) as error:
        cause = getattr(error, "orig", error)
        raise CommandError(f"The database cannot be opened (RIADA_DATABASE_URL): {cause}") from None


def local_caller() -> Caller:
    """A command reaches the database itself, so it is trusted to say who runs it."""
    try:
        user = getpass.getuser()
    except (KeyError, OSError):  # A container may run as a user with no name.
        user = f"user {os.getuid()}"
    return Caller(f"{user} (command line)")


@contextmanager
def failures_told() -> Iterator[None]:
    try:
        yield
    except (RefusedError, UnusableDatabaseError, AnalysisError) as error:
        raise CommandError(spoken(message_of(error), "command")) from None
    except SQLAlchemyError as error:
        raise CommandError(f"The database failed: {getattr(error, 'orig', error)}") from None
