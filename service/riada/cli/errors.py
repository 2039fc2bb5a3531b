from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class CommandError(Exception):
    """Ends a command with status 1. Each argument is a line for the user, and may be a `Text`."""


@contextmanager
def naming_file(name: str | Path) -> Iterator[None]:
    """Tells in a line why it could not be read or written."""
    try:
        yield
    except OSError as error:
        raise CommandError(f"{name}: {error.strerror}.") from None
