"""What a process of its own runs to read a large request."""

from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from riada.analyses.collector import collector_paused
from riada.analyses.json_text import parsed
from riada.core.faults import Fault, faults_of


class Body(NamedTuple):
    """Has the model, or its faults, or what `json.loads` raised."""

    model: Any = None
    faults: list[Fault] = []
    unreadable: Exception | None = None


@collector_paused()
def read_body(kind: Any, content: bytes) -> Body:
    try:
        document = parsed(content)
    except (ValueError, RecursionError) as error:
        return Body(unreadable=error)
    try:
        return Body(TypeAdapter(kind).validate_python(document, from_attributes=True))
    except ValidationError as error:
        return Body(faults=faults_of(error.errors(include_url=False), document))
