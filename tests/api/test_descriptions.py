"""Whoever reads the spec alone can tell what every field and parameter means."""

from riada.analyses.registry import ANALYSES
from tests.support.spec import SPEC


def objects(node, path=""):
    """Every schema that has properties, inline ones too."""
    if isinstance(node, dict):
        if node.get("type") == "object" and "properties" in node:
            yield path, node
        for key, child in node.items():
            if key not in ("example", "examples", "default"):
                yield from objects(child, f"{path}/{key}")
    elif isinstance(node, list):
        for index, child in enumerate(node):
            yield from objects(child, f"{path}/{index}")


def is_described(name, field):
    words = field.get("description", "").lower().replace("_", " ").strip("`. ")
    return words not in ("", name.lower().replace("_", " "))


def test_every_property_is_described():
    fields = [
        (path, name, field)
        for path, schema in objects(SPEC)
        for name, field in schema["properties"].items()
    ]
    assert len(fields) > 500
    assert [
        f"{path}: {name}" for path, name, field in fields if not is_described(name, field)
    ] == []


def test_every_parameter_is_described():
    parameters = [
        (f"{method} {path}", parameter)
        for path, operations in SPEC["paths"].items()
        for method, operation in operations.items()
        for parameter in operation.get("parameters", [])
    ]
    assert len(parameters) > 50
    assert [
        f"{route}: {own['name']}" for route, own in parameters if not is_described(own["name"], own)
    ] == []


def test_every_analysis_and_its_request_say_what_they_are():
    stated = [kind for own in ANALYSES.values() for kind in (type(own), own.request)]
    assert [kind.__name__ for kind in stated if not kind.__doc__] == []
