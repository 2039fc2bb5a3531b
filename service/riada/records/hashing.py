"""The identity of a record's data."""

from riada.core.keys import document_hash
from riada.records.record import Record


def record_hash(record: Record) -> str:
    """Cautions and what is left out change no flood, so they make no fit stale.

    Defaults are no part of it, so it outlasts new fields.
    """
    unused = {"cautions", "left_out"}
    return document_hash(record.model_dump(mode="json", exclude_defaults=True, exclude=unused))
