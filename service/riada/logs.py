"""The log: a line an event on standard error, as JSON or as text."""

import json
import logging
import sys
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

from riada.settings import Settings

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)

_NOT_FIELDS = {*vars(logging.makeLogRecord({})), "message", "color_message"}


class _Formatter(logging.Formatter):
    def __init__(self, as_json: bool) -> None:
        super().__init__()
        self._as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        head = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "message": record.getMessage(),
        }
        fields: dict[str, Any] = {k: v for k, v in vars(record).items() if k not in _NOT_FIELDS}
        if identifier := request_id.get():
            fields["request_id"] = identifier
        trace = {"exception": self.formatException(record.exc_info)} if record.exc_info else {}
        if self._as_json:
            return json.dumps(head | {"logger": record.name} | fields | trace, default=str)
        line = " ".join([*head.values(), *(f"{name}={value!r}" for name, value in fields.items())])
        return "\n".join([line, *trace.values()])


def configure_logging(settings: Settings) -> None:
    """Text for a terminal and JSON for anything else, unless the settings say."""
    form = settings.log_format or ("text" if sys.stderr.isatty() else "json")
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter(as_json=form == "json"))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    for name in ("riada", "uvicorn"):
        logging.getLogger(name).setLevel(settings.log_level.upper())
    # DBOS sets up a handler and format of its own unless its logger has one.
    logging.getLogger("dbos").addHandler(logging.NullHandler())
