"""What all requests and results are built from."""

import math
import operator
import unicodedata
from collections.abc import Callable, Container, Iterable
from functools import partial
from typing import Annotated, Any, Self, SupportsFloat

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from riada.core.errors import AnalysisError
from riada.core.wording import Text, Voice

#: Part of the cache key. Raise it whenever a change alters any result.
ENGINE_VERSION = "7"

LARGEST_NUMBER = 1e18
LARGEST_YEAR = 10**9
MOST_FAULTS = 20
_MOST_PRINTED = 20


class Schema(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, protected_namespaces=()
    )


_FIELD_NAMES: dict[frozenset[str], set[str]] = {}


def compact(models: Iterable[Schema]) -> None:
    """They come to share their sets of given fields, which are half a small model's memory."""
    for model in models:
        names = _FIELD_NAMES.setdefault(frozenset(given := model.model_fields_set), given)
        object.__setattr__(model, "__pydantic_fields_set__", names)


#: For fields that are written only where they apply.
absent: Callable[[object], bool] = partial(operator.is_, None)


def optional(description: str) -> Any:
    """A field that is None by default, and is then not written."""
    return Field(None, exclude_if=absent, description=description)


def _cut(most: int, text: Any) -> Any:
    """In the middle, since the way out comes last."""
    if not isinstance(text, str):
        return text
    if len(text) > most:
        text = f"{text[: most // 2 - 1]}…{text[-most // 2 :]}"
    return text.encode(errors="replace").decode()


#: The texts of an error, which may quote a request of any size.
ShortName = Annotated[str, BeforeValidator(partial(_cut, 300))]
ShortMessage = Annotated[str, BeforeValidator(partial(_cut, 2000))]
Wordings = Annotated[
    dict[Voice, ShortMessage] | None,
    Field(
        exclude_if=absent,
        description="The message for a `command` line, and in `plain` words for a page or a "
        "report, where it names options and so differs.",
    ),
]


class Printed(Schema):
    """It prints as the short table that its view gives, in a notebook too."""

    def __str__(self) -> str:
        from riada.views.registry import text_of

        return text_of(self, most=_MOST_PRINTED)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


class Worded(Schema):
    """It has a `message`, and keeps the other voices of one that is a `Text`."""

    message: str
    wordings: Wordings = None

    @model_validator(mode="before")
    @classmethod
    def _with_voices(cls, given: Any) -> Any:
        message = given.get("message") if isinstance(given, dict) else None
        return given | {"wordings": message.voices or None} if isinstance(message, Text) else given

    @property
    def text(self) -> Text:
        return Text(self.message, **{str(v): own for v, own in (self.wordings or {}).items()})

    def reworded(self, message: str) -> Self:
        return self.model_validate(dict(self) | {"wordings": None, "message": message})


def refuse_unless(
    holds: object, field: str, message: str, code: str = "conflicting_fields"
) -> None:
    if not holds:
        raise AnalysisError(code, message, field)


def _by_method_name(value: Any) -> Any:
    return {"method": value} if isinstance(value, str) else value


#: "none" may stand for {"method": "none"}.
ByName = BeforeValidator(_by_method_name)


def _check_identifier(text: str) -> str:
    if text != text.strip() or text in (".", "..") or "/" in text or not text.isprintable():
        raise ValueError(
            "An id is part of a URL, so it cannot hold '/' or control characters, be '.' or '..', "
            "or begin or end with a space."
        )
    return text


def spellings(identifier: str) -> tuple[str, ...]:
    """Itself, then its other Unicode forms: macOS writes the ú of Júcar as two characters."""
    forms = (identifier, composed(identifier), unicodedata.normalize("NFD", identifier))
    return tuple(dict.fromkeys(forms))


def held_spellings(ids: Iterable[str], held: Container[str]) -> dict[str, str]:
    """The first spelling of each id that is held, if any is."""
    found: dict[str, str] = {}
    for identifier in ids:
        for form in spellings(identifier):
            if form in held:
                found.setdefault(identifier, form)
    return found


def composed(identifier: str) -> str:
    """The one form that all its spellings share."""
    return unicodedata.normalize("NFC", identifier)


def _check_text(text: str) -> str:
    if "\0" in text:
        raise ValueError("Text cannot hold a NUL character.")
    return text


def _whole(number: Any) -> Any:
    """Spreadsheets and data frames write the year 1946 as 1946.0."""
    return int(number) if isinstance(number, float) and number.is_integer() else number


#: For an error, of which 0 is none.
NoneIfZero = AfterValidator(lambda error: error or None)

Number = Annotated[float, Field(strict=True, ge=-LARGEST_NUMBER, le=LARGEST_NUMBER)]
Flow = Annotated[float, Field(strict=True, ge=0, le=LARGEST_NUMBER)]
Positive = Annotated[float, Field(strict=True, gt=0, le=LARGEST_NUMBER)]
Year = Annotated[
    int, Field(strict=True, ge=-LARGEST_YEAR, le=LARGEST_YEAR), BeforeValidator(_whole)
]
Count = Annotated[int, Field(strict=True, ge=0, le=10**9), BeforeValidator(_whole)]
Seed = Annotated[int, Field(strict=True, ge=0, lt=2**53)]
Label = Annotated[str, Field(max_length=200), AfterValidator(_check_text)]
Note = Annotated[str, Field(max_length=2000), AfterValidator(_check_text)]
Identifier = Annotated[str, Field(min_length=1, max_length=100), AfterValidator(_check_identifier)]
NamedNumbers = Annotated[dict[Label, Number], Field(max_length=50)]

DEFAULT_RETURN_PERIODS = [2.0, 5.0, 10.0, 25.0, 50.0, 100.0, 500.0, 1000.0]


def finite(value: SupportsFloat) -> float | None:
    """What cannot be computed is null."""
    number = float(value)
    return number if math.isfinite(number) else None


#: A layer always has their columns, so that every saved map finds them.
USUAL_PERIODS = (2, 5, 10, 20, 25, 50, 100, 200, 500, 1000, 5000, 10000)
