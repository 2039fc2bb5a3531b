"""The files that a job reads. They are in the database, since its worker may be far away."""

from collections.abc import Callable, Iterable, Iterator
from itertools import count
from pathlib import Path

from sqlalchemy import Connection, Engine, select

from riada.store.tables import job_files

_BYTES_A_ROW = 1 << 20


def pieces_of(path: Path) -> Iterator[bytes]:
    with path.open("rb") as stream:
        yield from iter(lambda: stream.read(_BYTES_A_ROW), b"")


def add_files(
    connection: Connection,
    job_id: str,
    files: Iterable[Iterable[bytes]],
    take_room: Callable[[int], None],
) -> None:
    """In the caller's transaction."""
    for file, pieces in enumerate(files):
        for number, content in enumerate(pieces):
            take_room(len(content))
            row = {"job_id": job_id, "file": file, "number": number, "content": content}
            connection.execute(job_files.insert(), row)


def stored_pieces(engine: Engine, job_id: str, file: int) -> Iterator[bytes]:
    """A query a row, so that neither the file nor a connection is held."""
    query = select(job_files.c.content).filter_by(job_id=job_id, file=file)
    for number in count():
        with engine.connect() as connection:
            content = connection.scalar(query.filter_by(number=number))
        if content is None:
            return
        yield content


def copy_file(engine: Engine, job_id: str, file: int, path: Path) -> None:
    with path.open("wb") as stream:
        stream.writelines(stored_pieces(engine, job_id, file))
