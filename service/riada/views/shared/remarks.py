"""What a record says of its years, each thing once: codes, notes and cautions."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from riada.core.notices import Notice
from riada.core.wording import spoken
from riada.records.record import Record
from riada.views.shared import words

# The meanings are those that head every NWIS peak file.
_USGS_CODES = {
    "1": "A daily mean, and so lower than the true peak",
    "2": "An estimate",
    "3": "Affected by the failure of a dam",
    "4": "Below the value given, the least that the gauge records",
    "5": "Regulated or diverted to an unknown degree",
    "6": "Affected by regulation or diversion",
    "7": "A historical peak, from outside the gauged record",
    "8": "Above the value given",
    "9": "Due to snowmelt, a hurricane, or an ice jam or debris dam that broke",
    "A": "The year is unknown or not exact",
    "B": "The month or the day is unknown or not exact",
    "Bd": "The day is unknown or not exact",
    "Bm": "The month is unknown or not exact",
    "C": "Affected by urbanization, mining, farming, channel works or other change",
    "D": "The base discharge changed during the year",
    "E": "Only the annual maximum is available",
    "F": "Supplied by another agency",
    "O": "Measured by chance, outside systematic gauging",
    "R": "Revised",
}


class Remark(NamedTuple):
    #: Empty for a note.
    code: str
    text: str
    years: str


def remarks_of(record: Record) -> list[Remark]:
    """Codes first, then notes in the record's order."""
    found: defaultdict[tuple[str, str], list[tuple[int, int | None]]] = defaultdict(list)
    for place, observation in enumerate(record.observations, start=1):
        if isinstance(observation, float):
            continue
        said = [(own, _USGS_CODES.get(own, "Not a known code")) for own in observation.codes or ()]
        for key in said + ([("", observation.note)] if observation.note else []):
            found[key].append((place, observation.year))
    remarks = [Remark(*key, _when(floods)) for key, floods in found.items()]
    return sorted(remarks, key=lambda remark: (not remark.code, remark.code))


def _when(floods: Sequence[tuple[int, int | None]]) -> str:
    dated = words.year_runs(year for _, year in floods if year is not None)
    undated = words.year_runs(place for place, year in floods if year is None)
    return "; ".join(filter(None, [dated, undated and f"no. {undated}"]))


def cautions_of(warnings: Sequence[Notice], record: Record | None) -> list[Remark]:
    """The record's own cautions get all their years, which a warning cuts short."""
    whole = {own.notice().message: own for own in (record.cautions_in_force() if record else [])}
    said = {(own.code, own.message): own for own in warnings}.values()
    return [
        Remark(own.code, spoken(caution.text, "plain"), words.year_runs(caution.years))
        if (caution := whole.get(own.message))
        else Remark(own.code, spoken(own.text, "plain"), "")
        for own in said
    ]
