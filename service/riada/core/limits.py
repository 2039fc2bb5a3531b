"""The limits on what users send. They are the context of its validation, and of no other.

What was stored is read with no context, so it opens whatever the limits have become.
"""

from collections.abc import Callable
from typing import Annotated, Any

from pydantic import AfterValidator, Field, ValidationError, ValidationInfo, WrapValidator

from riada.core.errors import AnalysisError
from riada.core.schema import MOST_FAULTS
from riada.settings import Limits, limits


def within_limit(amount: float, setting: str, what: str, field: str = "") -> None:
    """For readers and computations. A validator has `within_context`."""
    _require(limits(), amount, setting, what, field)


def within_context(
    info: ValidationInfo, amount: float, setting: str, what: str, field: str = ""
) -> None:
    if isinstance(info.context, Limits):
        _require(info.context, amount, setting, what, field)


def _require(limits: Limits, amount: float, setting: str, what: str, field: str) -> None:
    if amount > (limit := getattr(limits, setting)):
        message = f"{what} is past the limit of {limit:,.0f} (RIADA_{setting.upper()})."
        raise AnalysisError("limit_exceeded", message, field)


def at_most(setting: str, things: str) -> WrapValidator:
    """Refuse a list that is too long before looking at its items."""

    def check(items: Any, validate: Callable[[Any], Any], info: ValidationInfo) -> Any:
        if isinstance(items, list):
            within_context(info, len(items), setting, f"{len(items):,} {things}")
        try:
            return validate(items)
        except ValidationError as error:
            if error.error_count() <= MOST_FAULTS or not isinstance(items, list):
                raise
            last = error.errors(include_url=False)[MOST_FAULTS - 1]["loc"][0]
        # Only the first faults are told, and millions of them would take gigabytes.
        return validate(items[: int(last) + 1])

    return WrapValidator(check)


def _up_to(setting: str, what: str) -> AfterValidator:
    def check(amount: float, info: ValidationInfo) -> float:
        within_context(info, amount, setting, what.format(amount))
        return amount

    return AfterValidator(check)


Replicates = Annotated[int, Field(strict=True, ge=10), _up_to("max_replicates", "{:,} replicates")]
ReturnPeriod = Annotated[
    float, Field(strict=True, gt=1), _up_to("max_return_period", "A return period of {:g} years")
]
ReturnPeriods = Annotated[
    list[ReturnPeriod], Field(min_length=1), at_most("max_return_periods", "return periods")
]
