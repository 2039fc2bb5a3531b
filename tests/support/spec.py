"""The OpenAPI document, which takes long to write."""

from riada.api.app import create_app

SPEC = create_app().openapi()
