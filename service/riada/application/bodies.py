"""Reads the body of a request. A process of its own may run it."""

import json
from functools import lru_cache
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from riada.core.faults import Fault, faults_of
from riada.settings import limits


class Body(NamedTuple):
    """Has the model, or its faults, or what `json.loads` raised."""

    model: Any = None
    faults: list[Fault] = []
    unreadable: Exception | None = None


_adapter = lru_cache(128)(TypeAdapter)


def read_body(kind: Any, content: bytes) -> Body:
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        return Body(unreadable=error)
    try:
        return Body(
            _adapter(kind).validate_python(document, from_attributes=True, context=limits())
        )
    except ValidationError as error:
        return Body(faults=faults_of(error.errors(include_url=False), document))
