"""What a reader tells its user: rows left out, assumptions, and refusals."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from pydantic import Field

from riada.core.errors import AnalysisError
from riada.core.notices import Notice, notice, wording
from riada.core.schema import absent
from riada.frequency.arrays import Array
from riada.records.cautions import Caution


class FileNotice(Notice):
    """A warning about a file: a row that was left out, or something that was assumed."""

    station_id: str | None = Field(
        None, description="The station that it is about. Null if it is about the whole file."
    )
    lines: list[int] = Field([], description="Every line, or row of a sheet, that it is about.")
    caution: Caution | None = Field(
        None, exclude_if=absent, description="What stays with the record, if anything does."
    )


def file_notice(name: str, /, lines: Iterable[int] = (), **values: Any) -> FileNotice:
    """`name` and `values` are as for `notice`. Its template may use `lines` too."""
    lines = sorted(lines)
    worded = notice(name, **values, lines=lines)
    facts = {key: own for key, own in worded.values.items() if key != "lines"}
    return FileNotice.model_validate(
        dict(worded) | {"message": worded.text, "values": facts, "lines": lines}
    )


class Mapped(NamedTuple):
    """How a table was understood: as the options that would say so, and in words."""

    options: dict[str, Any]
    words: str


class Report:
    """Collects the catalogue's warnings. Rows left out for one reason share a warning."""

    def __init__(self) -> None:
        #: What is to stay with the record; for a whole file, with each of its records.
        self.cautions: list[Caution] = []
        self.mapped: list[Mapped] = []
        self._lost_floods: defaultdict[str, list[int]] = defaultdict(list)
        self._notices: list[FileNotice] = []
        self._unused: defaultdict[str, list[int]] = defaultdict(list)

    def tell(self, found: FileNotice) -> None:
        self._notices.append(found)

    def warn(self, name: str, /, lines: Iterable[int] = (), **values: Any) -> None:
        self.tell(file_notice(name, lines, **values))

    def caution(
        self,
        name: str,
        /,
        years: Iterable[int] = (),
        lines: Iterable[int] = (),
        flow: float | None = None,
        advice: str | None = None,
        setting: str | None = None,
        **values: Any,
    ) -> None:
        """A warning that bears on the floods, and so stays with the record."""
        found = file_notice(name, lines, **values, **({} if flow is None else {"flow": flow}))
        caution = _caution(
            found.code, found.message, years, flow=flow, advice=advice, setting=setting
        )
        self.cautions.append(caution)
        self.tell(found.reworded(caution.notice().text).model_copy(update={"caution": caution}))

    def leave_out(self, line: int, reason: str) -> None:
        if line:  # A flood that only a .psf file gives has none.
            self._unused[reason].append(line)

    def leave_out_all(self, lines: Array, reason: str) -> None:
        if lines.size:
            self._unused[reason] += lines[lines > 0].tolist()

    def lose_flood(self, line: int, year: int | None, reason: str) -> None:
        """Leave out a row that tells of a flood, which the record is to remember."""
        self.leave_out(line, reason)
        if year is not None:
            self._lost_floods[reason].append(year)

    def lasting(self) -> list[Caution]:
        return self.cautions + [
            _caution("flood_left_out", wording("flood_left_out", reason=reason), years)
            for reason, years in self._lost_floods.items()
        ]

    def absorb(self, other: "Report", prefix: str) -> None:
        self._notices += other.notices(prefix=prefix)

    def notices(self, station_id: str | None = None, prefix: str = "") -> Iterator[FileNotice]:
        unused = []
        for reason, repeated in self._unused.items():
            lines = set(repeated)
            name = "row_not_used" if len(lines) == 1 else "row_not_used.several"
            unused.append(file_notice(name, lines, reason=reason))
        for own in self._notices + unused:
            yield (own.after(prefix) if prefix else own).model_copy(
                update={"station_id": station_id}
            )


def _caution(code: str, message: str, years: Iterable[int], **more: Any) -> Caution:
    """It is checked with its record."""
    return Caution.model_construct(
        code=code, message=message[:2000], years=sorted(set(years)), **more
    )


def quoted(text: object) -> str:
    """A piece of the file, short and printable, for a message."""
    text = str(text)
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def refusal(code: str, message: str, line: int | None = None, option: str = "") -> AnalysisError:
    """Its field is the option that settles it, if one does."""
    return AnalysisError(code, f"Line {line}: " + message if line else message, option or "file")
