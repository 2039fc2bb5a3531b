"""A file's bytes, from memory or from disk, unpacked if they are gzip."""

import gzip
import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from riada.formats.report import refusal
from riada.settings import limits

Content = bytes | Path

_GZIP = b"\x1f\x8b\x08"
BLOCK_BYTES = 1 << 19
# More of a stream than this is compressed while it waits to be read.
_HELD_BYTES = 20_000_000


def content_at(path: Path) -> Content:
    """Raises OSError now rather than later."""
    with path.open("rb") as stream:
        return path if path.is_file() else content_from(stream)


def content_from(stream: IO[bytes] | IO[str]) -> bytes:
    """For a pipe or an open file, which can be read only once."""
    held, size, packer = io.BytesIO(), 0, None
    while read := stream.read(BLOCK_BYTES):
        block = read.encode() if isinstance(read, str) else read
        check_size(size := size + len(block))
        if not packer and size > _HELD_BYTES and held.getbuffer()[: len(_GZIP)] != _GZIP:
            block, held = held.getvalue() + block, io.BytesIO()
            packer = gzip.GzipFile(fileobj=held, mode="wb", compresslevel=1, mtime=0)
        (packer or held).write(block)
    if packer:
        packer.close()
    return held.getvalue()


def unpacked_size(content: Content) -> int:
    """Refuses a file as soon as it, or what it expands to, is past the limit."""
    size = len(content) if isinstance(content, bytes) else content.stat().st_size
    check_size(size)
    return sum(map(len, blocks_of(content))) if is_packed(content) else size


def is_packed(content: Content) -> bool:
    with _opened(content) as stream:
        return isinstance(stream, gzip.GzipFile)


def check_size(size: int, verb: str = "has") -> None:
    if size > (most := limits().max_import_bytes):
        message = (
            f"The file {verb} more than {most:,} bytes. Split it, or raise RIADA_MAX_IMPORT_BYTES."
        )
        raise refusal("file_too_large", message)


def blocks_of(content: Content) -> Iterator[bytes]:
    size = 0
    with _opened(content) as stream:
        while block := stream.read(BLOCK_BYTES):
            check_size(size := size + len(block), "expands to")
            yield block


def head_of(content: Content, size: int) -> bytes:
    with _opened(content) as stream:
        return stream.read(size)


def whole(content: Content) -> bytes:
    if is_packed(content):
        return b"".join(blocks_of(content))
    unpacked_size(content)
    return content if isinstance(content, bytes) else content.read_bytes()


@contextmanager
def _opened(content: Content) -> Iterator[io.BufferedIOBase]:
    with io.BytesIO(content) if isinstance(content, bytes) else content.open("rb") as stream:
        packed = stream.read(len(_GZIP)) == _GZIP
        stream.seek(0)
        try:
            yield gzip.GzipFile(fileobj=stream) if packed else stream
        except EOFError:
            message = "The gzip file is cut short. Download or compress it again."
            raise refusal("unreadable_file", message) from None
        except (gzip.BadGzipFile, zlib.error):
            message = "The gzip file is damaged. Download or compress it again."
            raise refusal("unreadable_file", message) from None
