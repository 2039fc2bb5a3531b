"""The identity of a record's data."""

from riada.core.keys import document_hash
from riada.records.record import Record


def record_hash(record: Record) -> str:
    """What describes its floods or is left out changes none of them, so it makes no fit stale.

    Defaults are no part of it, so it outlasts new fields.
    """
    unused = {"cautions", "left_out", "water_year", "flow_kind"}
    return document_hash(record.model_dump(mode="json", exclude_defaults=True, exclude=unused))
