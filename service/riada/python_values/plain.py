"""A value as JSON has it, and the refusal of one."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np
from pydantic import BaseModel

from riada.core.errors import AnalysisError

_PLAIN_TYPES = frozenset({float, int, str, bool, type(None)})


class InputError(ValueError):
    """Data or options that cannot give a sound answer. `field` and `code` are as in the API."""

    def __init__(self, code: str, field: str, message: str) -> None:
        super().__init__(code, field, message)
        self.code = code
        self.field = field
        self.message = message

    def __str__(self) -> str:
        return f"{self.field}: {self.message}" if self.field else self.message


@contextmanager
def input_errors(field: str | None = None) -> Iterator[None]:
    try:
        yield
    except AnalysisError as error:
        raise InputError(error.code, field or error.field, error.message) from None


def unless_none(**fields: Any) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}


def plain(value: Any) -> Any:
    if type(value) in _PLAIN_TYPES:
        return value
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json")
    if isinstance(value, np.generic | np.ndarray):
        # NumPy would hand over a date or a duration as a count of nanoseconds.
        value = (value.astype(str) if value.dtype.kind in "mM" else value).tolist()
    if value is None or isinstance(value, bool | str | bytes):
        return value
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real | Decimal):
        return float(value)
    return [plain(item) for item in value] if isinstance(value, Iterable) else value
