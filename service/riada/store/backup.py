"""A copy of a SQLite store, made while it is in use."""

import os
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path


def back_up(source: Path, target: Path) -> None:
    """`target` is one file, holds one moment of the store, and appears whole or not at all."""
    with tempfile.TemporaryDirectory(prefix=".riada-backup-", dir=target.parent) as folder:
        draft = Path(folder, "copy")
        with (
            closing(sqlite3.connect(f"{source.resolve().as_uri()}?mode=rw", uri=True)) as live,
            closing(sqlite3.connect(draft)) as copy,
        ):
            live.execute("SELECT version_num FROM alembic_version")
            live.backup(copy)
            copy.execute("PRAGMA journal_mode=DELETE")
            if (verdict := copy.execute("PRAGMA quick_check").fetchone()[0]) != "ok":
                raise sqlite3.DatabaseError(f"the store is damaged: {verdict}")
        draft.chmod(source.stat().st_mode & 0o777)
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        draft.replace(target)
