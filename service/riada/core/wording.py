"""Messages that name options, said in the words of whoever reads them.

In a template, `{years}` is a value. It may have a format of Python's, or one of `_FORMATS`.
`{@units}` is an option, `{@decimal:comma}` one with its value, and `{#ml}` a method or a family.
Values are never read as templates, so users' text stays as it is.
"""

from collections.abc import Callable
from string import Formatter
from typing import Any, Literal, Self

from riada.core.phrases import figure, listed, spans
from riada.core.titles import LABELS, flag_of, title_of

#: `api` is Python's too, and `plain` is that of the page and of reports.
Voice = Literal["api", "command", "plain"]
VOICES: tuple[Voice, ...] = ("api", "command", "plain")


class Text(str):
    """The API's words, which know the other voices' too. `+` keeps those; an f-string does not."""

    voices: dict[Voice, str]

    def __new__(cls, api: str, command: str | None = None, plain: str | None = None) -> Self:
        text = super().__new__(cls, api)
        others: dict[Voice, str | None] = {"command": command, "plain": plain}
        text.voices = {voice: own for voice, own in others.items() if own and own != api}
        return text

    def __add__(self, other: str) -> "Text":
        return Text(*(spoken(self, voice) + spoken(other, voice) for voice in VOICES))

    def __radd__(self, other: str) -> "Text":
        return Text(*(other + spoken(self, voice) for voice in VOICES))


def spoken(text: str, voice: Voice) -> str:
    return text.voices.get(voice, str(text)) if isinstance(text, Text) else text


def message_of(error: Exception) -> str:
    """`str` would lose the other voices."""
    return next((own for own in error.args if isinstance(own, Text)), str(error))


def say(template: str, /, **values: Any) -> str:
    """A `Text`."""
    return Text(*(_filled(template, values, voice) for voice in VOICES))


def _option(name: str, voice: Voice, value: str = "") -> str:
    if voice == "api" or (voice == "command" and flag_of(name) == name):
        return f"{name}={value}" if value else name
    if voice == "command":
        return flag_of(name) if value.lower() in ("", "true") else f"{flag_of(name)} {value}"
    label = f"“{LABELS[name]}”" if name in LABELS else title_of(name.replace(".", " "))
    if choice := LABELS.get(f"{name}={value}"):
        return f"{label} to “{choice}”"
    # Capitals only hold the place of a value.
    return label if value.isupper() or value.lower() in ("", "true") else f"{label} to {value}"


def _title(name: str, voice: Voice) -> str:
    return title_of(name) if voice == "plain" else name


_FORMATS: dict[str, Callable[[Any, Voice], str]] = {
    "figure": lambda value, _: figure(value),
    "figures": lambda values, _: listed([*dict.fromkeys(map(figure, values))]),
    "spans": lambda values, _: spans(values),
    "listed": lambda values, voice: listed([spoken(own, voice) for own in values]),
    "option": _option,
    "title": _title,
    "titles": lambda names, voice: listed([_title(own, voice) for own in names], 20, "or"),
}


def _filled(template: str, values: dict[str, Any], voice: Voice) -> str:
    pieces = []
    for literal, name, form, _ in Formatter().parse(template):
        pieces.append(literal)
        if not name:
            continue
        if name.startswith("@"):
            pieces.append(_option(name[1:], voice, _filled(form or "", values, voice)))
        elif name.startswith("#"):
            pieces.append(_title(name[1:], voice))
        elif form in _FORMATS:
            pieces.append(_FORMATS[form](values[name], voice))
        else:
            pieces.append(format(spoken(values[name], voice), form or ""))
    return "".join(pieces)
