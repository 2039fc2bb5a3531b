"""The known units of flow: their spellings and their sizes."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import TypeVar

from pydantic import BaseModel

Model = TypeVar("Model", bound=BaseModel)

CUBIC_METRES = "m3/s"

_PER = r"[ _./·]*(?:per[ _])?"
_PER_SECOND = rf"(?:{_PER}(?:second|se[cg]|s)(?:\^?-1)?)"
#: Each with its size in m³/s, and its spellings in lower case.
_KNOWN = {
    "m3/s": (1.0, rf"m\^?3{_PER_SECOND}|cumecs?|cms|mc/?s|cubic met(?:er|re)s?{_PER_SECOND}"),
    "cfs": (0.3048**3, rf"cfs|cusecs?|ft\^?3{_PER_SECOND}|cubic feet{_PER_SECOND}"),
    "kcfs": (1000 * 0.3048**3, "kcfs"),
    "l/s": (1e-3, rf"l[/_]s(?:e[cg])?|l[ .·]?s\^?-1|lps|lit(?:er|re)s{_PER_SECOND}"),
    "ML/d": (1000 / 86_400, rf"ml[/_]d(?:ay)?|megalit(?:er|re)s?{_PER}day"),
}
# It may touch a Q, as in Qm3s.
_SPELLED = {
    name: re.compile(rf"(?<![a-pr-z])(?:{own})(?![a-z])") for name, (_, own) in _KNOWN.items()
}
_THOUSAND = re.compile(r"(?<![\d.])(?:1[,. ]?000|10\^?3)(?!\d)|thousand(?:s of|s)?|\bmiles de")
_DIGITS = 12


def _normal(text: str) -> str:
    return unicodedata.normalize("NFKC", text[:300]).lower().replace("−", "-")


@lru_cache(maxsize=1000)
def unit_named(text: str) -> str | None:
    """The unit that this text is, and nothing more."""
    text = _normal(text).strip("()[] ")
    return next((name for name, unit in _SPELLED.items() if unit.fullmatch(text)), None)


@lru_cache(maxsize=1000)
def unit_in(text: str) -> str | None:
    """The unit that a text mentions. Thousands of it stay thousands."""
    text = _normal(text)
    name = next((name for name, unit in _SPELLED.items() if unit.search(text)), None)
    return f"1000 {name}" if name and _THOUSAND.search(text) else name


@lru_cache(maxsize=1000)
def _size(label: str) -> float | None:
    text = _normal(label).strip("()[] ")
    thousands = _THOUSAND.match(text)
    text = text[thousands.end() :] if thousands else text
    name = unit_named(text) or unit_named(re.sub(r"[\s.*^{}]", "", text))
    return _KNOWN[name][0] * (1000 if thousands else 1) if name else None


def factor(from_unit: str | None, to_unit: str | None) -> float | None:
    """What a flow is multiplied by. 1 for equal labels; else None unless both are known."""
    if from_unit == to_unit:
        return 1.0
    sizes = _size(from_unit or ""), _size(to_unit or "")
    return sizes[0] / sizes[1] if sizes[0] and sizes[1] else None


def same_unit(one: str, other: str) -> bool:
    return factor(one, other) == 1


def in_cubic_metres(units: str | None) -> float | None:
    """One of them, in m³/s. None unless they are a known unit of flow."""
    return factor(units, CUBIC_METRES)


def converted(flow: float, times: float) -> float:
    """Rounded, so that 3 l/s are written as 0.003 m³/s."""
    return flow if times == 1 else float(f"{flow * times:.{_DIGITS}g}")


def with_flows(model: Model, times: float, *names: str) -> Model:
    """With those fields converted, where it has them."""
    flows = {name: converted(own, times) for name in names if (own := getattr(model, name))}
    return model.model_copy(update=flows)


def shared_unit(units: Iterable[str | None]) -> str | None:
    """The one in which flows of these units can be compared, if any: their own, or else m³/s.

    Flows that name none are taken to have the others' unit, if those have only one.
    """
    counts = Counter(units)
    named = sorted(filter(None, counts), key=lambda own: (-counts[own], own))
    if all(same_unit(own, named[0]) for own in named):
        return next(iter(named), None)
    return CUBIC_METRES if all(map(in_cubic_metres, counts)) else None
