"""CSV that a spreadsheet opens without running any of it."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence

# Text that already has apostrophes there gets one more, so that `unguarded` can undo the guard.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r\n])")


def csv_lines(rows: Iterable[Sequence[object]]) -> Iterator[str]:
    """One CRLF-ended line a row. None, NaN and infinity are blank; numbers keep every digit."""
    line = io.StringIO()
    writer = csv.writer(line)
    for row in rows:
        writer.writerow([_cell(value) for value in row])
        yield line.getvalue()
        line.seek(0)
        line.truncate()


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, str) and _FORMULA.match(value):
        return f"'{value}"
    return value


def unguarded(text: str) -> str:
    """The text as it was before `csv_lines` wrote it."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
