"""The identity of a record's data."""

from riada.core.keys import _canonical, content_hash, text_hash
from riada.records.record import Record


def record_hash(record: Record) -> str:
    """Of its data. Cautions and what is left out change no flood, so they make no fit stale."""
    if (gauged := record.gauged) is None:
        return content_hash(record.model_copy(update={"cautions": [], "left_out": []}))
    # The text that `content_hash` would make, in a fraction of its time.
    rest = record.model_dump(mode="json", exclude={"observations", "cautions", "left_out"})
    others = _canonical(rest).removeprefix("{")
    return text_hash(f'{{"observations": {gauged.sorted_text()}, {others}')
