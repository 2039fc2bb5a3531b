"""Hashes that identify content."""

import hashlib
import json

from pydantic import BaseModel

from riada.core.schema import ENGINE_VERSION


def text_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def etag(document: str) -> str:
    return f'"{text_hash(document)}"'


def document_hash(document: object) -> str:
    return text_hash(json.dumps(document, sort_keys=True))


def cache_key(request: BaseModel) -> str:
    """The id of its result, however it was spelled. Its stations are filled in."""
    return document_hash([type(request).__name__, ENGINE_VERSION, request.model_dump(mode="json")])
