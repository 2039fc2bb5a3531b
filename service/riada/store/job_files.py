"""The files that a job reads. They are in the database, since its worker may be far away."""

from collections.abc import Sequence
from itertools import count
from pathlib import Path

from sqlalchemy import Connection, Engine, select

from riada.store.tables import job_files

_BYTES_A_ROW = 1 << 20


def add_files(connection: Connection, job_id: str, paths: Sequence[Path]) -> None:
    """In the caller's transaction."""
    for file, path in enumerate(paths):
        with path.open("rb") as stream:
            for number, content in enumerate(iter(lambda: stream.read(_BYTES_A_ROW), b"")):
                row = {"job_id": job_id, "file": file, "number": number, "content": content}
                connection.execute(job_files.insert(), row)


def copy_file(engine: Engine, job_id: str, file: int, path: Path) -> None:
    """A query a row, so that neither the file nor a connection is held."""
    query = select(job_files.c.content).filter_by(job_id=job_id, file=file)
    with path.open("wb") as stream:
        for number in count():
            with engine.connect() as connection:
                content = connection.scalar(query.filter_by(number=number))
            if content is None:
                return
            stream.write(content)
