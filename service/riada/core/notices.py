"""Warnings, and their one catalogue: each folder's `notices.toml`, with a table for each code."""

import math
import tomllib
from functools import cache
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, JsonValue

from riada.core.schema import Schema, Worded
from riada.core.wording import Text, say

Severity = Literal["note", "fair", "poor"]
# Of a list, among a notice's values. A region's notices are repeated at each of its sites.
_MOST_LISTED = 100


class NoticeKind(Schema):
    """What a warning's code means."""

    code: str = Field(description="Its fixed name.")
    severity: Severity = Field(description="As in a warning.")
    summary: str = Field(description="What it means, in a sentence. A layer's `quality` gives it.")
    templates: dict[str, str] = Field({}, description="Its wordings. The usual one is `text`.")


@cache
def catalogue() -> dict[str, NoticeKind]:
    kinds = {}
    for file in Path(__file__).parents[1].rglob("notices.toml"):
        for code, own in tomllib.loads(file.read_text("utf-8")).items():
            if code in kinds:
                raise ValueError(f"The code {code} of {file} is in another file too.")
            facts = {name: own.pop(name) for name in ("severity", "summary")}
            kinds[code] = NoticeKind(code=code, templates=own, **facts)
    return dict(sorted(kinds.items()))


def kind_of(code: str) -> NoticeKind:
    """Users may add codes of their own to a record."""
    summary = f"It has a warning: {code.replace('_', ' ')}."
    return catalogue().get(code) or NoticeKind(code=code, severity="fair", summary=summary)


class Notice(Worded):
    """A warning: what it means for the result, and what to do."""

    code: str = Field(description="The kind of doubt, as a fixed name of /v1/notices.")
    message: str = Field(description="What it means and what to do. Its wording may change.")
    severity: Severity = Field(
        default_factory=lambda own: kind_of(own.get("code", "")).severity,
        description="The best `quality` that a flood with it has. A `note` raises no doubt.",
    )
    values: dict[str, JsonValue] = Field({}, description="The facts that its message gives.")

    def __hash__(self) -> int:
        return hash((self.code, self.message))

    def after(self, words: str) -> Self:
        """With words in front, such as whom it concerns."""
        return self.reworded(words + self.text)


def wording(name: str, /, **values: Any) -> str:
    """`name` is a code, or `code.template` for another than its `text`."""
    code, _, template = name.partition(".")
    return say(catalogue()[code].templates[template or "text"], **values)


def notice(name: str, /, **values: Any) -> Notice:
    """Values are facts as JSON has them, or else a `wording` that is a part of the message."""
    facts = {
        key: own[:_MOST_LISTED] if isinstance(own, list) else own
        for key, own in values.items()
        if not isinstance(own, Text) and not (isinstance(own, float) and not math.isfinite(own))
    }
    return Notice(code=name.partition(".")[0], message=wording(name, **values), values=facts)
