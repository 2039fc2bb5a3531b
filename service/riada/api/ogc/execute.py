"""The body of an execution, whose `inputs` are the fields of an analysis's request."""

from functools import partial
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)

from riada.analyses.base import Analysis
from riada.api.ogc.links import JSON
from riada.api.ogc.process_schemas import field_schemas
from riada.core.errors import AnalysisError
from riada.core.faults import Fault, fault_of, faults_of
from riada.core.schema import Schema, refuse_unless

_QUALIFIED = {"value", "mediaType", "encoding", "schema"}


class OutputFormat(Schema):
    media_type: Literal["application/json"] = Field(
        "application/json", alias="mediaType", description="JSON is the only format."
    )
    encoding: str | None = Field(None, description="Ignored: JSON is in UTF-8.")
    schema_: Any = Field(None, alias="schema", description="Ignored: a result has one schema.")


def _by_value(mode: Any) -> Any:
    if mode == "reference":
        message = "Results are sent by value. For a link, send the header Prefer: respond-async."
        raise AnalysisError("invalid_value", message, "")
    return mode


class OutputOptions(Schema):
    format: OutputFormat | None = Field(None, description="How the output is written.")
    transmission_mode: Annotated[Literal["value"], BeforeValidator(_by_value)] = Field(
        "value", alias="transmissionMode", description="The result is in the answer itself."
    )


class Outputs(Schema):
    result: OutputOptions | None = Field(None, description="The only output of any process.")


class Execution(Schema):
    inputs: Annotated[Any, WithJsonSchema({"type": "object"})] = Field(
        description="The fields of the analysis's request, each plain or as an object's `value`. "
        "GET /ogc/processes/{id} describes them."
    )
    outputs: Outputs | None = Field(None, description="It may be left out.")
    response: Literal["raw", "document"] = Field(
        "raw", description="`raw` is the result alone. A `document` has it in `result.value`."
    )

    @model_validator(mode="before")
    @classmethod
    def _no_callbacks(cls, body: Any) -> Any:
        if isinstance(body, dict) and "subscriber" in body:
            message = "The service calls no other. Leave this out, and ask for the job's status."
            raise AnalysisError("callback_not_supported", message, "subscriber")
        return body


def in_inputs(fault: Fault) -> Fault:
    """A job's fault, whose field is a path from the top of a job at /v1."""
    top, dot, rest = fault.field.partition(".")
    return fault.model_copy(update={"field": f"inputs{dot}{rest}"}) if top == "request" else fault


def _is_qualified(given: Any) -> bool:
    return isinstance(given, dict) and "value" in given and given.keys() <= _QUALIFIED


def _value(given: Any, field: str) -> Any:
    """Out of its `{"value": ...}`, if it has one."""
    if isinstance(given, dict) and isinstance(given.get("href"), str):
        message = (
            "The service fetches nothing. Give the value itself, or name a stored station by its "
            "station_id."
        )
        raise AnalysisError("input_by_reference", message, field)
    if not _is_qualified(given):
        return given
    media_type = str(given.get("mediaType", JSON)).partition(";")[0].strip().lower()
    is_plain = media_type == "text/plain" and not isinstance(given["value"], dict | list)
    if media_type != JSON and not is_plain:
        message = f"Inputs are {JSON}. POST /v1/imports reads a file as records."
        raise AnalysisError("invalid_value", message, f"{field}.mediaType")
    return given["value"]


def _input(given: Any, name: str, schema: dict[str, Any]) -> Any:
    # Such as a regional skew, whose own field is called `value`.
    if "value" in schema.get("properties", ()) and _holds_number(given):
        return given
    value = _value(given, name)
    if not isinstance(value, list) or not any(isinstance(item, dict) for item in value):
        return value
    # Clients that take a list for many occurrences qualify each. A covariate may be called `value`.
    return [
        item if _holds_number(item) else _value(item, f"{name}.{index}")
        for index, item in enumerate(value)
    ]


def _holds_number(given: Any) -> bool:
    return _is_qualified(given) and isinstance(given["value"], int | float)


def _with_request(model: type[Schema], execution: Execution, info: ValidationInfo) -> Execution:
    if isinstance(inputs := execution.inputs, model):
        return execution
    try:
        refuse_unless(isinstance(inputs, dict), "", "This must be a JSON object.", "invalid_value")
        schemas = field_schemas(model)
        inputs = {
            name: _input(given, name, schemas[name]) if name in schemas else given
            for name, given in inputs.items()
        }
        request = model.model_validate(inputs, context=info.context)
        return execution.model_copy(update={"inputs": request})
    except AnalysisError as error:
        faults = [fault_of(error)]
    except ValidationError as error:
        # Told here, since their paths lead through the values and not through their wrappers.
        faults = faults_of(error.errors(include_url=False), inputs)
    causes = [AnalysisError(f.code, f.text, f"inputs.{f.field}".rstrip(".")) for f in faults]
    raise ValidationError.from_exception_data(
        model.__name__,
        [{"type": "value_error", "input": None, "ctx": {"error": cause}} for cause in causes],
    )


def execution_of(analysis: Analysis[Any, Any]) -> Any:
    """Once it is checked, its `inputs` are the analysis's request."""
    return Annotated[Execution, AfterValidator(partial(_with_request, analysis.request))]
