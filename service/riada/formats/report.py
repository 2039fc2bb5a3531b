"""What a reader tells its user: rows left out, assumptions, and refusals."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from pydantic import Field

from riada.core.errors import AnalysisError
from riada.core.notices import Notice
from riada.core.phrases import spans
from riada.frequency.arrays import Array
from riada.records.cautions import Caution


class FileNotice(Notice):
    """A warning about a file: a row that was left out, or something that was assumed."""

    station_id: str | None = Field(
        None, description="The station that it is about. Null if it is about the whole file."
    )
    lines: list[int] = Field([], description="Every line, or row of a sheet, that it is about.")


class Report:
    """Collects warnings. Rows left out for one reason share a warning."""

    def __init__(self) -> None:
        #: What is to stay with the record; for a whole file, with each of its records.
        self.cautions: list[Caution] = []
        self._lost_floods: defaultdict[str, list[int]] = defaultdict(list)
        self._notices: list[tuple[str, str, list[int]]] = []
        self._unused: defaultdict[str, list[int]] = defaultdict(list)

    def warn(self, code: str, message: str, lines: Iterable[int] = ()) -> None:
        self._notices.append((code, message, sorted(lines)))

    def caution(
        self,
        code: str,
        message: str,
        years: Iterable[int] = (),
        lines: Iterable[int] = (),
        flow: float | None = None,
    ) -> None:
        """A warning that bears on the floods, and so stays with the record."""
        self.cautions.append(_caution(code, message, years, flow))
        self.warn(code, self.cautions[-1].notice().message, lines)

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
            _caution("flood_left_out", f"Left out, since {reason}.", years)
            for reason, years in self._lost_floods.items()
        ]

    def absorb(self, other: "Report", prefix: str) -> None:
        self._notices += [(n.code, prefix + n.message, n.lines) for n in other.notices()]

    def notices(self, station_id: str | None = None, prefix: str = "") -> Iterator[FileNotice]:
        unused = []
        for reason, repeated in self._unused.items():
            lines = sorted(set(repeated))
            where = f"Line {lines[0]} was" if len(lines) == 1 else f"Lines {spans(lines)} were"
            unused.append(("row_not_used", f"{where} not used: {reason}.", lines))
        for code, message, lines in self._notices + unused:
            yield FileNotice(
                code=code, message=prefix + message, station_id=station_id, lines=lines
            )


def _caution(code: str, message: str, years: Iterable[int], flow: float | None = None) -> Caution:
    """It is checked with its record."""
    return Caution.model_construct(
        code=code, message=message[:2000], years=sorted(set(years)), flow=flow
    )


def quoted(text: object) -> str:
    """A piece of the file, short and printable, for a message."""
    text = str(text)
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def refusal(code: str, message: str, line: int | None = None, option: str = "") -> AnalysisError:
    """Its field is the option that settles it, if one does."""
    return AnalysisError(code, f"Line {line}: {message}" if line else message, option or "file")
