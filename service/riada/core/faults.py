"""Pydantic's validation errors, as faults that name the field, the year and the cause."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from pydantic import Field, ValidationError

from riada.core.errors import AnalysisError
from riada.core.fields import RefusalCode
from riada.core.schema import MOST_FAULTS, Schema, ShortMessage, ShortName, Worded
from riada.settings import limits

Model = TypeVar("Model", bound=Schema)

_PLAIN_WORDS = {
    "extra_forbidden": ("unknown_field", "This field is unknown. Check its spelling."),
    "missing": ("missing_field", "This field is required."),
    "finite_number": ("not_finite", "NaN and infinity are not data. Leave out a missing value."),
    "model_attributes_type": ("invalid_value", "This must be a JSON object."),
    "model_type": ("invalid_value", "This must be a JSON object."),
}


class Fault(Worded):
    """Why a request, or one part of it, was refused."""

    code: RefusalCode
    field: ShortName = Field(
        description="Where the fault lies, as a dotted path such as "
        "`record.observations.3.value`. Empty if no one field is at fault."
    )
    message: ShortMessage = Field(
        description="The cause and the way out, for people. Its wording may change."
    )

    @property
    def told(self) -> str:
        return f"{self.field}: {self.message}" if self.field else self.message


def fault_of(error: AnalysisError) -> Fault:
    return Fault(code=error.code, field=error.field, message=error.message)


def faults_of(errors: Sequence[Mapping[str, Any]], document: Any) -> list[Fault]:
    """`document` is the input that the errors' locations point into."""
    return [_fault(error, document) for error in errors[:MOST_FAULTS]]


def validated(model: type[Model], document: Any, *, sent: bool = True) -> Model:
    """Raises the first fault as an `AnalysisError`. Only what a user `sent` has limits."""
    try:
        return model.model_validate(document, context=limits() if sent else None)
    except ValidationError as error:
        fault = faults_of(error.errors(), document)[0]
        raise AnalysisError(fault.code, fault.text, fault.field) from None


def _fault(error: Mapping[str, Any], document: Any) -> Fault:
    if not error["loc"] and error["type"].startswith("union_tag"):
        return _fault_of_kind(error["ctx"])
    path, year = _follow(error["loc"], document, error["type"] == "missing")
    context = error.get("ctx", {})
    cause = context.get("error")
    if isinstance(cause, AnalysisError):
        code, message = cause.code, cause.message
        path += [cause.field] if cause.field else []
    elif error["type"] in _PLAIN_WORDS:
        code, message = _PLAIN_WORDS[error["type"]]
    elif error["type"] == "greater_than_equal" and context["ge"] == 0:
        code, message = "negative_value", f"This cannot be negative, but is {error['input']}."
    else:
        code, message = "invalid_value", f"{str(cause or error['msg']).rstrip('.')}."
    if isinstance(year, int):
        message = f"Year {year}: " + message
    return Fault(code=code, field=".".join(path), message=message)


def _fault_of_kind(context: Mapping[str, Any]) -> Fault:
    """The field that tells what the whole document is, such as a job's `kind`."""
    code, message = _PLAIN_WORDS["missing"]
    if choices := context.get("expected_tags"):
        code, message = "invalid_value", f"It must be one of {choices}."
    return Fault(code=code, field=context["discriminator"].strip("'"), message=message)


def _follow(location: Sequence[str | int], node: Any, missing: bool) -> tuple[list[str], Any]:
    """The path as the user wrote it, without the tags of unions, and the year on the way."""
    if node is None:
        return [str(step) for step in location], None
    path, year, tag = [], None, None
    for depth, step in enumerate(location, start=1):
        is_tag, tag = step == tag, None
        if isinstance(node, list) and isinstance(step, int) and step < len(node):
            node = node[step]
            if isinstance(node, dict):
                year, tag = node.get("year"), node.get("type")
        elif isinstance(node, dict) and step in node and not is_tag:
            node = node[step]
        elif not (missing and depth == len(location)):
            continue
        path.append(str(step))
    return path, year
