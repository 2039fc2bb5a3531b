"""Hashes that identify content."""

import hashlib
import json

from pydantic import BaseModel

from riada.core.schema import ENGINE_VERSION

_canonical = json.JSONEncoder(sort_keys=True).encode


def text_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def etag(document: str) -> str:
    return f'"{text_hash(document)}"'


def content_hash(content: BaseModel, salt: str = "") -> str:
    """The same for equal content, however it was spelled: defaults, key order, 100 or 100.0."""
    return text_hash(salt + _canonical(content.model_dump(mode="json")))


def cache_key(request: BaseModel) -> str:
    """For a request whose stations have been replaced by their records. It is the result's id."""
    return content_hash(request, f"{type(request).__name__} {ENGINE_VERSION} ")
