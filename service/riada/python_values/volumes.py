"""A series, read once for each duration of its volumes."""

from collections.abc import Iterable, Mapping
from functools import partial
from numbers import Real
from typing import Any

from riada.analyses.volumes.definition import VOLUMES
from riada.core.errors import AnalysisError
from riada.formats.options import ReadOptions
from riada.formats.read import Imported
from riada.python_values.plain import InputError, plain
from riada.python_values.reading import is_readable, read_source, reading_apart
from riada.python_values.records import as_source
from riada.python_values.requests import Asked, asked_with
from riada.python_values.series import Reader

USUAL_DAYS = (1, 3, 7, 15, 30)
DAYS_IN_WORDS = "2 to 12 different whole numbers of days, up to 365"


def asked_for_volumes(source: Any, days: Iterable[int] | None, options: Mapping[str, Any]) -> Asked:
    if not is_readable(source):
        if days is not None or not _are_durations(source):
            message = (
                "Give the series itself, as a Path or a Series indexed by date, since it "
                "is read for each duration. Or give a mapping of days to record, and no days."
            )
            raise InputError("invalid_value", "source", message)
        durations = durations_of(source) if isinstance(source, Mapping) else source
        return asked_with(VOLUMES, {**options, "durations": durations})
    reading, request = reading_apart(options)
    if "duration_days" in reading:
        raise InputError("conflicting_fields", "duration_days", "Give the durations as days.")
    if not are_days(lengths := plain(USUAL_DAYS if days is None else days)):
        raise InputError("invalid_value", "days", f"Give {DAYS_IN_WORDS}, such as [1, 3, 7].")
    records = {own: read_source(source, reading, partial(read_means, own)) for own in lengths}
    return asked_with(VOLUMES, request | {"durations": durations_of(records)})


def durations_of(records: Mapping[Any, Any]) -> list[dict[str, Any]]:
    return [{"days": days} | as_source(record) for days, record in records.items()]


def read_means(days: int, read: Reader, options: ReadOptions) -> Imported:
    try:
        return read(options.model_copy(update={"duration_days": int(days)}))
    except AnalysisError as error:
        # The reader's words would name an option that the user did not give.
        if (error.code, error.field) != ("conflicting_fields", "duration_days"):
            raise
        message = (
            "Volumes need a series of daily means or finer flows. These are floods already, daily "
            "peaks, or flows of a longer step."
        )
        raise AnalysisError(error.code, message, "source") from None


def are_days(days: Any) -> bool:
    """Asked before the series is read for each of them."""
    if not isinstance(days, list) or not all(own in range(1, 366) for own in days):
        return False
    return 2 <= len(set(days)) == len(days) <= 12


def _are_durations(source: Any) -> bool:
    if isinstance(source, Mapping):
        return not any(isinstance(own, Real) for own in source.values())
    return isinstance(source, list | tuple) and all(isinstance(own, Mapping) for own in source)
