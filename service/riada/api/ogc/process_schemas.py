"""Schemas that stand alone, and mean the same in JSON Schema and in OpenAPI 3.0.

The standard takes the latter, and most clients validate with the former.
"""

from functools import cache

from riada.api.ogc.links import Document
from riada.core.schema import Schema

_IN_BOTH = (
    "type", "description", "default", "enum", "format", "pattern", "required", "minimum", "maximum",
    "minLength", "maxLength", "minItems", "maxItems", "minProperties", "maxProperties",
)  # fmt: skip
# Pydantic writes these under their own names when they narrow a type that has a validator.
_NARROWING = {"ge": "minimum", "le": "maximum"}
_OPEN_ENDS = {"exclusiveMinimum": "minimum", "exclusiveMaximum": "maximum"}
_NULL = {"nullable": True, "enum": [None]}


@cache
def schema_of(model: type[Schema]) -> Document:
    schema = model.model_json_schema()
    return _portable(schema, schema.get("$defs", {}))


def field_schemas(model: type[Schema]) -> dict[str, Document]:
    """Without null, where that is the same as leaving the field out."""
    return {name: _without_null(field) for name, field in schema_of(model)["properties"].items()}


def _without_null(schema: Document) -> Document:
    if _NULL not in schema.get("anyOf", ()) or schema.get("default") is not None:
        return schema
    choices = [choice for choice in schema["anyOf"] if choice != _NULL]
    notes = {key: value for key, value in schema.items() if key not in ("anyOf", "default")}
    return (choices[0] if len(choices) == 1 else {"anyOf": choices}) | notes


def _portable(schema: Document, definitions: Document) -> Document:
    def each(schemas: list[Document]) -> list[Document]:
        return [_portable(own, definitions) for own in schemas]

    if "$ref" in schema:
        schema = definitions[schema["$ref"].rpartition("/")[2]] | schema
    made = {key: schema[key] for key in _IN_BOTH if key in schema} | _ranges(schema)
    if made.get("type") == "null":
        del made["type"]
        return made | _NULL
    if "const" in schema:
        made["enum"] = [schema["const"]]
    if choices := schema.get("anyOf") or schema.get("oneOf"):
        made["anyOf"] = each(choices)
    if fields := schema.get("properties"):
        made["properties"] = dict(zip(fields, each([*fields.values()]), strict=True))
    if "prefixItems" in schema:
        made["items"] = {"anyOf": each(schema["prefixItems"])}
    for key in ("items", "additionalProperties"):
        if key in schema:
            own = schema[key]
            made[key] = own if isinstance(own, bool) else _portable(own, definitions)
    return made


def _ranges(schema: Document) -> Document:
    """The two languages disagree on `exclusiveMinimum`, so an open end is ruled out by `not`."""
    ends = {name: schema[key] for key, name in (_NARROWING | _OPEN_ENDS).items() if key in schema}
    ruled_out = [schema[key] for key in _OPEN_ENDS if key in schema]
    return ends | ({"not": {"enum": ruled_out}} if ruled_out else {})
