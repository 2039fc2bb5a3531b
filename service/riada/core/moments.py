"""A moment, as users write it."""

import re
from datetime import UTC, date, datetime, time

from riada.core.errors import AnalysisError


def as_utc(moment: datetime) -> datetime:
    """One with no zone, as SQLite keeps them all, is in UTC."""
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def moment_in(text: str, of_day: time) -> datetime:
    """In UTC, which is also the zone of a text that names none. A day stands for `of_day` on it."""
    if len(text) <= len("2024-05-01"):
        return datetime.combine(date.fromisoformat(text), of_day, UTC)
    # An unescaped + arrives as a space.
    moment = datetime.fromisoformat(
        re.sub(r"(:\d\d(?:\.\d+)?) (?=\d\d:?\d\d$)", r"\1+", text.upper())
    )
    return as_utc(moment)


def as_of_in(text: str | None) -> datetime | None:
    """A day means its end."""
    if text is None:
        return None
    try:
        moment = moment_in(text, time.max)
    except (ValueError, OverflowError):
        message = "Give a day such as 2024-05-01, or a moment such as 2024-05-01T12:00:00Z."
        raise AnalysisError("invalid_value", message, "as_of") from None
    # Layers show their times to the millisecond, and such a time must find what it dates.
    return (
        moment.replace(microsecond=moment.microsecond + 999)
        if re.search(r"\.\d{3}(?!\d)", text)
        else moment
    )
