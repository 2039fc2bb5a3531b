"""How PeakFQ is told to treat a station's peaks, by a .psf file or a WATSTORE I card."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Threshold(NamedTuple):
    line: int
    start: int
    end: int
    lower: float
    upper: float


class GivenFlood(NamedTuple):
    """A `Peak` line has both ends equal."""

    year: int
    lower: float
    upper: float
    codes: tuple[str, ...] = ()


@dataclass
class Specification:
    #: A later one overrides an earlier one.
    thresholds: list[Threshold] = field(default_factory=list)
    peaks: list[GivenFlood] = field(default_factory=list)
    intervals: list[GivenFlood] = field(default_factory=list)
    first_year: int | None = None
    last_year: int | None = None
    #: Bulletin 17B's way to state history: a number of years, and a threshold.
    historic_years: float = 0
    high_threshold: float = 0
    gauge_base: float = 0
    keeps_regulated: bool = False
    keeps_historic: bool = True
    analysis: str = "ema"
    skew_option: str = "weighted"
    regional_skew: float | None = None
    #: That of Bulletin 17B's map.
    skew_error: float = 0.55
    weighting: str = ""
    low_outlier_test: str = ""
    low_threshold: float = 0
    level: float | None = None
    #: Lines whose keyword is not known.
    unread: list[int] = field(default_factory=list)
