"""A file's bytes, from memory or from disk, unpacked if they are gzip."""

import gzip
import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from riada.formats.report import refusal
from riada.settings import limits

Content = bytes | Path

_GZIP = b"\x1f\x8b\x08"
BLOCK_BYTES = 1 << 22


def content_at(path: Path) -> Content:
    """Raises OSError now rather than later."""
    with path.open("rb") as stream:
        return path if path.is_file() else content_from(stream)


def content_from(stream: IO[bytes] | IO[str]) -> bytes:
    """For a pipe or an open file, which can be read only once."""
    return b"".join(_blocks(stream))


def unpacked_size(content: Content) -> int:
    """Refuses a file as soon as it, or what it expands to, is past the limit."""
    check_size(size := len(content) if isinstance(content, bytes) else content.stat().st_size)
    with _opened(content) as stream:
        return sum(map(len, _blocks(stream))) if is_packed(content) else size


def is_packed(content: Content) -> bool:
    with _opened(content) as stream:
        return isinstance(stream, gzip.GzipFile)


def check_size(size: int, verb: str = "has") -> None:
    if size > (most := limits().max_import_bytes):
        message = (
            f"The file {verb} more than {most:,} bytes. Split it, or raise RIADA_MAX_IMPORT_BYTES."
        )
        raise refusal("file_too_large", message)


def head_of(content: Content, size: int) -> bytes:
    with _opened(content) as stream:
        return bytes(stream.read(size))


def whole(content: Content) -> bytes:
    with _opened(content) as stream:
        return (
            content_from(stream)
            if is_packed(content)
            else bytes(stream.read(unpacked_size(content)))
        )


def _blocks(stream: IO[bytes] | IO[str]) -> Iterator[bytes]:
    size = 0
    while read := stream.read(BLOCK_BYTES):
        yield (block := read.encode() if isinstance(read, str) else read)
        check_size(
            size := size + len(block), "expands to" if isinstance(stream, gzip.GzipFile) else "has"
        )


@contextmanager
def _opened(content: Content) -> Iterator[Any]:
    with io.BytesIO(content) if isinstance(content, bytes) else content.open("rb") as stream:
        packed = stream.read(len(_GZIP)) == _GZIP
        stream.seek(0)
        try:
            yield gzip.GzipFile(fileobj=stream) if packed else stream
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            fault = "cut short" if isinstance(error, EOFError) else "damaged"
            message = f"The gzip file is {fault}. Download or compress it again."
            raise refusal("unreadable_file", message) from None
