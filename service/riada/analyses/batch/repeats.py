"""A batch fits and stores a site once, however often it is asked for, and under whatever names.

The stored line of such a site starts with the JSON list of its repeats, and a tab.
"""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from tempfile import SpooledTemporaryFile
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from riada.core.keys import text_hash
from riada.core.schema import Identifier, Label

_NAMES: TypeAdapter[Any] = TypeAdapter(tuple[Identifier | None, Label | None])
_CHARACTERS_AT_ONCE = 1_000_000
_MOST_BYTES_IN_MEMORY = 4_000_000


class Names(NamedTuple):
    """Of an entry, of its fit and of its origin."""

    id: str | None
    name: str | None
    #: Where it would be published, if it brings its own record.
    station_id: str | None


class Likeness(NamedTuple):
    """Sites of one `key` differ only in their `Names`."""

    key: str
    names: Names | None = None


class Repeat(NamedTuple):
    """Its place in the request, and its names unless they are those of the first of its kind."""

    position: int
    names: Names | None


def likeness_of(site: Mapping[str, Any]) -> Likeness:
    names = site.get("id"), site.get("name")
    try:
        are_sound = _NAMES.validate_python(names) == names and (names[0] or "").isprintable()
    except ValidationError:
        are_sound = False
    if not are_sound:  # It must meet its own refusal.
        return Likeness(text_hash(json.dumps(site, default=str)))
    rest = {field: site[field] for field in sorted(site.keys() - {"id", "name"})}
    key = text_hash(json.dumps([rest, *(own is None for own in names)], default=str))
    return Likeness(key, Names(*names, None if site.get("station_id") else names[0]))


def repeats_among(sites: Sequence[Likeness]) -> dict[int, list[Repeat]]:
    """By the position of each distinct site, in order."""
    firsts: dict[str, int] = {}
    repeats: dict[int, list[Repeat]] = {}
    for position, site in enumerate(sites):
        if (first := firsts.setdefault(site.key, position)) == position:
            repeats[first] = []
        else:
            repeats[first].append(Repeat(position, None if site == sites[first] else site.names))
    return repeats


def with_repeats(line: str, repeats: Sequence[Repeat]) -> str:
    return (
        f"{json.dumps(repeats, ensure_ascii=False, separators=(',', ':'))}\t{line}"
        if repeats
        else line
    )


def written_out(outputs: Iterable[str]) -> Iterator[str]:
    """The stored outputs of a batch as texts with a line for every site, in the order asked."""
    with SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY) as spool:
        due: dict[int, tuple[int, Names | None]] = {}
        position, has_repeated = 0, False

        def lines_of(output: str) -> Iterator[str]:
            nonlocal position, has_repeated
            for line in output.split("\n"):
                if line.startswith("["):
                    repeats, _, line = line.partition("\t")
                    offset = spool.seek(0, 2)
                    spool.write(f"{line}\n".encode())
                    due.update(
                        {at: (offset, own and Names(*own)) for at, own in json.loads(repeats)}
                    )
                # A stored refusal counts only the distinct sites before it.
                yield _as_asked(line, position, None) if has_repeated else line
                while (position := position + 1) in due:
                    has_repeated = True
                    offset, names = due.pop(position)
                    spool.seek(offset)
                    yield _as_asked(spool.readline().decode()[:-1], position, names)

        for output in outputs:
            yield from _joined(lines_of(output))


def _as_asked(line: str, position: int, names: Names | None) -> str:
    if names is None and '"error":' not in line:
        return line
    entry = json.loads(line)
    if (error := entry.get("error")) and error["field"].startswith("request.sites."):
        path = error["field"].split(".")
        error["field"] = ".".join([*path[:2], str(position), *path[3:]])
    owners = (entry, entry.get("fit"), entry.get("origin"))
    for owner, field, value in zip(owners, Names._fields, names or (), strict=False):
        if owner is not None and value is not None:
            owner[field] = value
    return json.dumps(entry, ensure_ascii=False, separators=(",", ":"))


def _joined(lines: Iterable[str]) -> Iterator[str]:
    held, length = list[str](), 0
    for line in lines:
        held.append(line)
        if (length := length + len(line)) > _CHARACTERS_AT_ONCE:
            yield "\n".join(held)
            held, length = [], 0
    if held:
        yield "\n".join(held)
