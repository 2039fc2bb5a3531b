"""Comparing whole results, whose last digits depend on the processor and the size of a batch."""

import pytest


def leaves(node, path=""):
    if not isinstance(node, dict | list):
        return {path: node}
    items = node.items() if isinstance(node, dict) else enumerate(node)
    return {k: v for key, item in items for k, v in leaves(item, f"{path}.{key}").items()}


def nearly(found, rel):
    """Equal to leaves whose numbers are within `rel` of these, and the rest the same."""
    return {k: pytest.approx(v, rel=rel) if isinstance(v, float) else v for k, v in found.items()}
