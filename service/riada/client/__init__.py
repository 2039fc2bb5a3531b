"""A client for a running service, with typed results."""

from riada.client.client import Client
from riada.client.errors import ServiceError

__all__ = ["Client", "ServiceError"]
