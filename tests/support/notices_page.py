"""Writes docs/reference/notices.md from the catalogue: python -m tests.support.notices_page"""

from pathlib import Path
from string import Formatter

from riada.core.notices import catalogue

PAGE = Path(__file__).parents[2] / "docs/reference/notices.md"
HEAD = """\
# Warnings

<!-- Written from the notices.toml files by: python -m tests.support.notices_page -->

A warning has a fixed `code`, a `severity`, a `message` that says what to do, and its facts as `values`.
Where the message names an option, `wordings` has it for a command line and in plain words too.
`GET /v1/notices` gives this list. A record may carry [codes of your own](records.md#cautions).

The severity is the best [quality](../guide/gis.md#quality) that a flood with the warning has on a map. A `note`
raises no doubt. A code may have several wordings, and some are parts of another. Values are in italics.

| code | severity | means | wording |
| --- | --- | --- | --- |
"""


def shown(template, emphasis="*"):
    pieces = []
    for literal, name, form, _ in Formatter().parse(template):
        pieces.append(literal.replace("|", r"\|").replace("<", "&lt;"))
        if name and name[0] in "@#":
            pieces.append(f"`{name[1:]}{form and '='}{shown(form, '')}`")
        elif name:
            pieces.append(f"{emphasis}{name.replace('_', ' ')}{emphasis}")
    return "".join(pieces).replace("**", "* *").strip()


def written():
    rows = []
    for code, kind in catalogue().items():
        current = (own for name, own in kind.templates.items() if not name.startswith("former_"))
        wordings = "<br>".join(map(shown, current))
        rows.append(f"| `{code}` | {kind.severity} | {kind.summary} | {wordings} |\n")
    return HEAD + "".join(rows)


if __name__ == "__main__":
    PAGE.write_text(written(), "utf-8")
