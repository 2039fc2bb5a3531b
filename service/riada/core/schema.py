"""What all requests and results are built from."""

import math
import operator
import unicodedata
from collections.abc import Callable, Container, Iterable
from functools import partial, singledispatch
from typing import Annotated, Any, SupportsFloat, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    WrapValidator,
)

from riada.core.errors import AnalysisError
from riada.settings import limits

#: Part of the cache key. Raise it whenever a change alters any result.
ENGINE_VERSION = "4"

LARGEST_NUMBER = 1e18
LARGEST_YEAR = 10**9
MOST_FAULTS = 20


@singledispatch
def summary(model: BaseModel) -> str | None:
    """A short table in place of all its fields. `riada.summaries` gives one to each result."""
    return None


class Schema(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, protected_namespaces=()
    )

    def __str__(self) -> str:
        return summary(self) or super().__str__()

    def __repr__(self) -> str:
        return summary(self) or super().__repr__()


Row = TypeVar("Row", bound=Schema)


def unchecked_rows(
    kind: type[Row], rows: list[dict[str, Any]], given: set[str] | None = None
) -> list[Row]:
    """`model_construct` at a fifth of its cost, for rows that have every field, in order.

    `given` are the fields that count as set; by default, all.
    """
    given, put = given or set(kind.model_fields), object.__setattr__
    made = [object.__new__(kind) for _ in rows]
    for row, fields in zip(made, rows, strict=True):
        put(row, "__dict__", fields)
        put(row, "__pydantic_fields_set__", given)
        put(row, "__pydantic_extra__", None)
        put(row, "__pydantic_private__", None)
    return made


class Notice(Schema):
    """A warning: what it means for the result, and what to do."""

    code: str = Field(description="The kind of doubt, as a fixed name such as `short_record`.")
    message: str = Field(description="What it means and what to do. Its wording may change.")


def at_most(setting: str, things: str) -> WrapValidator:
    """Refuse a list that is too long before looking at its items."""

    def check(items: Any, validate: Callable[[Any], Any]) -> Any:
        if isinstance(items, list):
            within_limit(len(items), setting, f"{len(items):,} {things}")
        try:
            return validate(items)
        except ValidationError as error:
            if error.error_count() <= MOST_FAULTS or not isinstance(items, list):
                raise
            last = error.errors(include_url=False)[MOST_FAULTS - 1]["loc"][0]
        # Only the first faults are told, and millions of them would take gigabytes.
        return validate(items[: int(last) + 1])

    return WrapValidator(check)


def within_limit(amount: float, setting: str, what: str, field: str = "") -> None:
    if amount > (limit := getattr(limits(), setting)):
        message = f"{what} is past the limit of {limit:,.0f} (RIADA_{setting.upper()})."
        raise AnalysisError("limit_exceeded", message, field)


def refuse_unless(
    holds: object, field: str, message: str, code: str = "conflicting_fields"
) -> None:
    if not holds:
        raise AnalysisError(code, message, field)


def _by_method_name(value: Any) -> Any:
    return {"method": value} if isinstance(value, str) else value


#: "none" may stand for {"method": "none"}.
ByName = BeforeValidator(_by_method_name)


def _check_return_period(years: float) -> float:
    within_limit(years, "max_return_period", f"A return period of {years:g} years")
    return years


def _check_replicates(count: int) -> int:
    within_limit(count, "max_replicates", f"{count:,} replicates")
    return count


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


Number = Annotated[float, Field(strict=True, ge=-LARGEST_NUMBER, le=LARGEST_NUMBER)]
Flow = Annotated[float, Field(strict=True, ge=0, le=LARGEST_NUMBER)]
Positive = Annotated[float, Field(strict=True, gt=0, le=LARGEST_NUMBER)]
Year = Annotated[
    int, Field(strict=True, ge=-LARGEST_YEAR, le=LARGEST_YEAR), BeforeValidator(_whole)
]
Count = Annotated[int, Field(strict=True, ge=0, le=10**9), BeforeValidator(_whole)]
Replicates = Annotated[int, Field(strict=True, ge=10), AfterValidator(_check_replicates)]
Seed = Annotated[int, Field(strict=True, ge=0, lt=2**53)]
Label = Annotated[str, Field(max_length=200), AfterValidator(_check_text)]
Note = Annotated[str, Field(max_length=2000), AfterValidator(_check_text)]
Identifier = Annotated[str, Field(min_length=1, max_length=100), AfterValidator(_check_identifier)]
NamedNumbers = Annotated[dict[Label, Number], Field(max_length=50)]
ReturnPeriod = Annotated[float, Field(strict=True, gt=1), AfterValidator(_check_return_period)]
ReturnPeriods = Annotated[
    list[ReturnPeriod], Field(min_length=1), at_most("max_return_periods", "return periods")
]

DEFAULT_RETURN_PERIODS = [2.0, 5.0, 10.0, 25.0, 50.0, 100.0, 500.0, 1000.0]


# These two are asked of most fields of every row that is written, so they run no Python code.
#: For fields that are written only where they apply.
absent: Callable[[object], bool] = partial(operator.is_, None)
#: For fields that are written only when they say something, so that older hashes hold.
unused: Callable[[object], bool] = operator.not_


def finite(value: SupportsFloat) -> float | None:
    """What cannot be computed is null."""
    number = float(value)
    return number if math.isfinite(number) else None


def figure(value: float) -> str:
    """A flow or a number of years, for a message."""
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"


def listed(items: list[str], most: int = 8) -> str:
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most} more"
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


#: A layer always has their columns, so that every saved map finds them.
USUAL_PERIODS = (2, 5, 10, 20, 25, 50, 100, 200, 500, 1000, 5000, 10000)
