"""An import, answered directly or as a job."""

import asyncio
import gzip
import hashlib
import io
import json
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from pydantic import Field
from sqlalchemy import Connection

from riada.analyses.base import Output
from riada.application.files import Import, import_document, import_list, listed_documents
from riada.application.saving import Saving
from riada.callers import Caller
from riada.core.errors import AnalysisError
from riada.core.faults import Fault, fault_of, validated
from riada.formats.options import ReadOptions
from riada.formats.read import File, Listed, blaming
from riada.formats.report import refusal
from riada.formats.source import Content, check_size, is_packed, unpacked_size
from riada.formats.stations.merge import MergeOptions
from riada.store.errors import AlreadyExistsError
from riada.store.idempotency import Once, claim, keep_answer
from riada.store.job_files import copy_file
from riada.store.parts import Stage
from riada.store.store import Store
from riada.worker.pool import Pool
from riada.worker.work import Call, Ending

#: A result is stored by one statement, which must end within the database's timeout.
MOST_ANSWER_CHARACTERS = 64_000_000


class ImportOptions(MergeOptions, ReadOptions):
    save: bool = Field(
        False, description="Store the stations, all or none. A stored one gains the new years."
    )
    dry_run: bool = Field(
        False, description="Store nothing, but answer with the stations and changes that it would."
    )

    @property
    def stores(self) -> bool:
        return self.save and not self.dry_run

    @property
    def merges(self) -> bool:
        return self.save or self.dry_run


class Upload(NamedTuple):
    files: Sequence[File]
    station_list: File | None
    options: ImportOptions

    @property
    def every_file(self) -> list[File]:
        return [*self.files, *([self.station_list] if self.station_list else [])]

    def unpacked_size(self) -> int:
        """Refuses files that are past the limit, alone or together."""
        total = 0
        for file in self.every_file:
            with blaming(file):
                total += unpacked_size(_uploaded(file))
                check_size(total, "has, with those beside it,")
        return total

    def arguments(self) -> tuple[Sequence[File], File | None, ReadOptions, bool]:
        """Of `import_document`."""
        reading = ReadOptions(**self.options.model_dump(include=set(ReadOptions.model_fields)))
        return self.files, self.station_list, reading, self.options.merges

    def copy(self) -> str:
        """What its job stores beside the files, which are in the order of `every_file`."""
        shared = {
            "names": [file.name for file in self.every_file],
            "has_list": self.station_list is not None,
            "options": self.options.model_dump(mode="json", exclude_defaults=True),
        }
        return json.dumps(shared)

    def fingerprint(self) -> str:
        """Not of the request's body, since a form has another boundary each time it is sent."""
        digest = hashlib.sha256(self.copy().encode())
        for content in map(_uploaded, self.every_file):
            with io.BytesIO(content) if isinstance(content, bytes) else content.open("rb") as file:
                digest.update(hashlib.file_digest(file, "sha256").digest())
        return digest.hexdigest()

    @contextmanager
    def packed(self) -> Iterator[list[Path]]:
        """`every_file` as gzip, so that storing it holds up other writers for less time."""
        with TemporaryDirectory(prefix="riada-") as folder:
            numbered = enumerate(self.every_file)
            yield [_packed(_uploaded(file), Path(folder, str(number))) for number, file in numbered]


def _uploaded(file: File) -> Content:
    assert isinstance(file.content, bytes | Path)  # Only Python reads frames.
    return file.content


def _packed(content: Content, path: Path) -> Path:
    if isinstance(content, bytes):
        path.write_bytes(content if is_packed(content) else gzip.compress(content, 1))
        return path
    if is_packed(content):
        return content
    with content.open("rb") as source, gzip.open(path, "wb", 1) as target:
        shutil.copyfileobj(source, target)
    return path


async def import_directly(
    store: Store, pool: Pool, upload: Upload, caller: Caller, once: Once | None
) -> str:
    options = upload.options
    found = await pool.run(import_document, *upload.arguments())
    if isinstance(found, Listed):
        documents = await asyncio.to_thread(listed_documents, store, found)
        found = await pool.run(import_list, found, documents, options.merges)
    if not options.merges:
        return found.document

    def merge(found: Import) -> str:
        saving = Saving(store, found.sent, options)
        if not options.stores:
            return found.answer(saving, dry_run=True)
        with store.engine.begin() as connection:
            claim(connection, once)
            saving.write(connection, caller)
            keep_answer(connection, once, answer := found.answer(saving, dry_run=False))
        return answer

    return await asyncio.to_thread(merge, found)


class ImportWork:
    """Its stations are stored in the transaction that ends it."""

    def __init__(self, store: Store, job_id: str) -> None:
        self._store, self._id = store, job_id

    def go_on(self, call: Call, stage: Stage) -> Ending:
        shared = json.loads(stage.shared)
        options = validated(ImportOptions, shared["options"])
        with TemporaryDirectory(prefix="riada-") as folder:
            files = []
            for number, name in enumerate(shared["names"]):
                copy_file(self._store.engine, self._id, number, path := Path(folder, str(number)))
                files.append(File(name, path))
            station_list = files.pop() if shared["has_list"] else None
            found = call(import_document, *Upload(files, station_list, options).arguments())
        if isinstance(found, Listed):
            found = call(import_list, found, listed_documents(self._store, found), options.merges)
        if (
            len(found.document) + sum(len(own.row["document"]) for own in found.sent)
            > MOST_ANSWER_CHARACTERS
        ):
            most = f"{MOST_ANSWER_CHARACTERS:,} characters of JSON"
            message = f"The file's stations come to more than {most}. Split it."
            raise refusal("limit_exceeded", message)
        return partial(self._end, found, options)

    def compute_part(self, call: Call, stage: Stage, given: str) -> Output:
        raise NotImplementedError("An import has no parts.")

    def fault_of(self, error: AnalysisError) -> Fault:
        return fault_of(error)

    def _end(self, found: Import, options: ImportOptions) -> None:
        jobs = self._store.jobs
        if not options.merges:
            return jobs.succeed(self._id, found.document)
        saving, caller = Saving(self._store, found.sent, options), jobs.terms(self._id).caller

        def merge(connection: Connection) -> str:
            if options.stores:
                saving.write(connection, caller)
            return found.answer(saving, dry_run=options.dry_run)

        try:
            return jobs.succeed(self._id, None, merge)
        except AlreadyExistsError as error:
            raise AnalysisError("already_exists", str(error), "replace") from None
