"""The numbers that describe a basin, and those among them that stand for a missing one."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator

from riada.core.schema import NamedNumbers

#: How agencies write a missing flow or descriptor: -99, -999, -9999.0, -999.99, -8888.
MISSING_NUMBER = re.compile(r"-(?:99+|8888)(?:[.,][09]*)?")
_LONGITUDE = re.compile(r"longitud|(?<![a-z])(?:long?|lng)(?![a-z])", re.IGNORECASE)


def marks_missing(name: object, value: object) -> bool:
    if not (isinstance(value, int | float) and value < 0 and MISSING_NUMBER.fullmatch(str(value))):
        return False
    # The 99th meridian runs through Kansas.
    return value < -180 or not _LONGITUDE.search(str(name))


def without_missing(descriptors: Any) -> Any:
    if not isinstance(descriptors, dict):
        return descriptors
    return {name: value for name, value in descriptors.items() if not marks_missing(name, value)}


BasinDescriptors = Annotated[NamedNumbers, BeforeValidator(without_missing)]
