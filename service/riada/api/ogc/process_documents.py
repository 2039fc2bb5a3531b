"""Each analysis as a process of OGC API - Processes."""

from typing import Any

from fastapi import Request

from riada.analyses.base import Analysis
from riada.api.ogc.links import JSON, RELATIONS, Document, link
from riada.api.ogc.process_schemas import field_schemas, schema_of
from riada.core.schema import Schema
from riada.version import __version__


def summary(request: Request, analysis: Analysis[Any, Any]) -> Document:
    path = f"/ogc/processes/{analysis.name}"
    return {
        "id": analysis.name,
        "title": _title(analysis.name),
        "description": analysis.__doc__,
        "version": __version__,
        "jobControlOptions": ["sync-execute", "async-execute", "dismiss"],
        "outputTransmission": ["value"],
        "links": [
            link(request, path, "self"),
            link(request, f"{path}/execution", f"{RELATIONS}/execute"),
            link(request, f"/ogc/jobs?processID={analysis.name}", f"{RELATIONS}/job-list"),
        ],
    }


def description(request: Request, analysis: Analysis[Any, Any]) -> Document:
    asked: type[Schema] = analysis.request
    answered: type[Schema] = analysis.result
    required = schema_of(asked).get("required", ())
    # A list is one value, so that its schema can keep its default.
    inputs = {
        name: _described(name, schema) | {"minOccurs": int(name in required), "maxOccurs": 1}
        for name, schema in field_schemas(asked).items()
    }
    result = schema_of(answered) | {"contentMediaType": JSON}
    return summary(request, analysis) | {
        "inputs": inputs,
        "outputs": {"result": _described("result", result)},
        "example": {"inputs": analysis.example},
    }


def _described(name: str, schema: Document) -> Document:
    title = _title(name)
    return {"title": title, "description": schema.get("description", title), "schema": schema}


def _title(name: str) -> str:
    return name.replace("_", " ").capitalize()
