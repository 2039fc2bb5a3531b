"""Tables and warnings for a terminal."""

import textwrap

from riada.analyses.schema import Notice, figure


def wrapped(text: str) -> str:
    return textwrap.fill(text, 88, subsequent_indent="  ")


def warning(notice: Notice) -> str:
    return wrapped(f"warning ({notice.code}): {notice.message}")


def cell(value: str | float | None) -> str:
    return "-" if value is None else value if isinstance(value, str) else figure(value)


def columns(header: list[str], rows: list[list[str | float | None]]) -> str:
    if not rows:
        return ""
    lines = [header, *([cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.rjust, line, widths)) for line in lines)
