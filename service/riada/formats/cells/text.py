"""Bytes as text, within its limits."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl
from charset_normalizer import from_bytes

from riada.core.wording import say
from riada.formats.cells.grid import MOST_SERIES_ROWS, check_series_size
from riada.formats.cells.lines import Lines
from riada.formats.report import quoted, refusal
from riada.frequency.progress import report_progress

#: In characters: of a line, of a file whose values all become objects, and of a block of lines.
LONGEST_LINE, LONGEST_WHOLE, BLOCK = 2_000_000, 100_000_000, 1 << 22
LINE_END = re.compile(r"\r\n?|\n")
_HEAD = 100_000
_MOST_CONTAINERS, _MOST_VALUES = 3_000_000, 8_000_000
_SHAPE = re.compile(r'"coordinates"\s*:[^"}]{0,10000000}')
# The rest of an import's time goes to the columns that were read.
_SHARE_OF_WORK = 0.5
_FENCE = re.compile(r"^```\w*", re.MULTILINE)  # Around text that was copied from Markdown.
_CONTROLS = [*map(chr, (*range(0x09), *range(0x0E, 0x1A), *range(0x1C, 0x20)))]
_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252"]
_FIRST: dict[str, Any] = {
    "steps": 1,
    "chunk_size": 1,
    "threshold": 99,
    "preemptive_behaviour": False,
}


class Text:
    def __init__(self, data: bytes, encoding: str | None = None) -> None:
        try:
            # A table has too few words to judge by, so the first encoding that fits it wins.
            best = None if encoding else from_bytes(data, cp_isolation=_ENCODINGS, **_FIRST).best()
            self.encoding = (best.encoding if best else encoding or "utf-8").replace("_", "-")
            text = (str(best) if best else data.decode(self.encoding)).rstrip("\x1a\x00")
            if encoding:
                text.encode()  # Some codecs let half a character through.
        except (LookupError, ValueError):
            raise _not_text(encoding) from None
        if "FLIKE program version" in text[:2000]:  # It leaves NULs in its parameters' names.
            text = text.replace("\0", " ")
        _refuse_controls(text := text.replace("\ufeff", ""), encoding)
        self.content = _FENCE.sub("", text) if text[:_HEAD].lstrip().startswith("```") else text
        if not self.content or self.content.isspace():
            raise refusal("empty_file", "The file is empty.")

    @property
    def head(self) -> str:
        return self.content[:_HEAD]

    def whole(self, kind: str) -> str:
        """`kind` names the format that needs it so."""
        if len(self.content) > LONGEST_WHOLE:
            message = (
                f"{kind} may have {LONGEST_WHOLE:,} characters, since it is read whole. Split it, "
                "or save the flows as CSV."
            )
            raise refusal("file_too_large", message)
        return self.content

    def json(self, *, of_shapes: bool = False) -> str:
        """Refuses what would not fit in memory. A shape is packed as soon as it is parsed."""
        text = _SHAPE.sub("", self.content) if of_shapes else self.whole("A JSON file")
        if text.count("[") + text.count("{") > _MOST_CONTAINERS or text.count(",") > _MOST_VALUES:
            message = (
                f"A JSON file may have {_MOST_CONTAINERS:,} lists and objects, and "
                f"{_MOST_VALUES:,} values. Split it, or save it as CSV."
            )
            raise refusal("limit_exceeded", message)
        return self.content

    def block_ends(self) -> list[int]:
        """Of blocks of whole lines. It refuses at once a text with too many, or one too long."""
        text = self.content
        if len(text) > MOST_SERIES_ROWS:
            check_series_size(max(text.count("\n"), text.count("\r")), 0)
        for start in range(0, len(text) - LONGEST_LINE, LONGEST_LINE // 2):
            if not LINE_END.search(text, start, start + LONGEST_LINE):
                message = f"A line may have {LONGEST_LINE:,} characters. Give each row a line."
                raise refusal("limit_exceeded", message)
        ends = (LINE_END.search(text, start) for start in range(BLOCK, len(text), BLOCK))
        return sorted({*(end.end() for end in ends if end), len(text)})

    def block(self, start: int, end: int, *, verbatim: bool = False) -> str:
        """Each of its lines ends with a line feed."""
        if start:
            report_progress(_SHARE_OF_WORK * start / len(self.content))
        text = self.content[start:end]
        if "\r" in text and not verbatim:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        return text if text.endswith("\n") else f"{text}\n"

    def lines(self, *, unpadded: bool = False) -> Lines:
        """Those that are not blank. `unpadded` takes off what a spreadsheet adds to them."""
        ends = self.block_ends()
        blocks = (self.block(a, b)[:-1] for a, b in zip([0, *ends], ends, strict=False))
        blocks = (own.replace('"', "") if unpadded else own for own in blocks)
        texts = pl.concat([pl.Series([own]).str.split("\n").explode() for own in blocks])
        texts = texts.str.strip_chars().str.strip_chars_end(",;\t " if unpadded else " ")
        return Lines(np.arange(1, len(texts) + 1), texts).take((texts != "").to_numpy())


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Those that are not blank, without the quotes and padding that a spreadsheet adds."""
    lines = (line.strip().rstrip(",;\t ") for line in LINE_END.split(text.replace('"', "")))
    return ((number, line) for number, line in enumerate(lines, start=1) if line)


def _refuse_controls(text: str, encoding: str | None) -> None:
    if not (places := sorted(place for own in _CONTROLS if (place := text.find(own)) >= 0)):
        return
    if places[0] <= 16 or sum(text.count(own, 0, 2000) for own in _CONTROLS) > 1:
        raise _not_text(encoding)
    message = f"The text holds the control character {text[places[0]]!r}. Remove it."
    raise refusal("unreadable_file", message, text.count("\n", 0, places[0]) + 1)


def _not_text(encoding: str | None) -> Exception:
    if encoding:
        message = f"The file cannot be read as {quoted(encoding)} text."
        return refusal("unreadable_file", message, option="encoding")
    message = say(
        "This is neither an Excel workbook nor text in UTF-8, UTF-16 or cp1252. Save the table as "
        "CSV or xlsx, or set {@encoding:NAME}, such as cp1250 or utf-16-le."
    )
    return refusal("unknown_format", message)
