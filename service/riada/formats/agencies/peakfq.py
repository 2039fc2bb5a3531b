"""PeakFQ's specification files (.psf), of versions 7 and 8."""

import math
import re
from copy import deepcopy
from dataclasses import dataclass, field, replace

from riada.formats.agencies import usgs
from riada.formats.cells.numbers import signed
from riada.formats.cells.text import numbered_lines
from riada.formats.draft import Draft
from riada.formats.report import Report, quoted, refusal
from riada.formats.specification import GivenFlood, Specification, Threshold

_INPUT = re.compile(r"^\s*I\s+(?:ASCI\w*|RDB|WDM)\s+(\S.*?)\s*$", re.IGNORECASE | re.MULTILINE)
_STATION_BLOCK = re.compile(
    r"^\s*Station +\S+\s+(?:Analyze|PCPT_Thresh|SkewOpt|GenSkew|BegYear)\s",
    re.IGNORECASE | re.MULTILINE,
)
# What follows a peak may be its codes, or the first word of a comment.
_CODES = re.compile(r"[1-9]{0,3}[CHKOGLD]?|[HK][HKGLD]|[1-9A-Z](?:,[1-9A-Z])+")
#: Written as 1E+20.
_INFINITE = 1e10

_NUMBERS = {
    "histperiod": "historic_years",
    "hithresh": "high_threshold",
    "lothresh": "low_threshold",
    "gagebase": "gauge_base",
    "genskew": "regional_skew",
    "skewse": "skew_error",
}
_YEARS = {"begyear": "first_year", "endyear": "last_year"}
_CHOICES = {
    "analyze": ("analysis", ("ema", "b17b")),
    "skewopt": ("skew_option", ("station", "weighted", "regional", "generalized")),
    "lotype": ("low_outlier_test", ("mgbt", "none", "fixed", "gbt")),
    "weightopt": ("weighting", ("hwn", "inv", "erl")),
}
# They change no flood.
_PASSED_OVER = {
    *("i", "o", "verbose", "update", "hisys", "lohist", "plotname", "useskewmap"),
    *("latitude", "longitude"),
}


@dataclass
class SpecificationFile:
    #: What stands above the first station. With no station, it is for all of them.
    shared: Specification = field(default_factory=Specification)
    stations: dict[str, Specification] = field(default_factory=dict)


def is_specification(text: str) -> bool:
    head = text[:20_000].replace("\r", "\n")
    return bool(_INPUT.search(head) or _STATION_BLOCK.search(head))


def peaks_named(text: str) -> str | None:
    """The path of the file of peaks, as the specification has it."""
    match = _INPUT.search(text[:20_000].replace("\r", "\n"))
    return match[1].strip('"') if match else None


def read_specification(text: str) -> SpecificationFile:
    file = SpecificationFile()
    current = file.shared
    for number, line in numbered_lines(text):
        if re.match(r"'\s*no historic", line, re.IGNORECASE):
            current.keeps_historic = False
        if not (parts := line.partition("'")[0].split()) or line.startswith("#"):
            continue
        keyword, arguments = parts[0].lower(), parts[1:]
        if keyword == "station" and arguments:
            if arguments[0] in file.stations:
                message = f"Station {quoted(arguments[0])} comes a second time. Keep one analysis."
                raise refusal("repeated_station", f"In the .psf file: {message}", number)
            current = file.stations[arguments[0]] = deepcopy(file.shared)
        else:
            _take(current, keyword, arguments, number)
    return file


def _take(given: Specification, keyword: str, arguments: list[str], line: int) -> None:
    word = "".join(arguments[:1]).lower()
    if keyword == "pcpt_thresh":
        start, end, lower, upper = _numbers(arguments, "yyff", keyword, line)
        if end < start or upper < lower or lower < 0:
            raise _unreadable(keyword, "its years and its flows, each pair in order", line)
        given.thresholds.append(Threshold(line, int(start), int(end), lower, upper))
    elif keyword == "interval":
        year, lower, upper = _numbers(arguments, "yff", keyword, line)
        if not 0 <= lower <= upper:
            raise _unreadable(keyword, "its lower flow first, and none below zero", line)
        given.intervals.append(GivenFlood(int(year), lower, upper))
    elif keyword == "peak":
        year, flow = _numbers(arguments, "yf", keyword, line)
        codes = match[0] if (match := _CODES.fullmatch("".join(arguments[2:3]))) else ""
        # PeakFQ's own letters for historic, dam failure, greater, less and regulated.
        own = usgs.codes_of(codes.translate(str.maketrans("HDGLK", "73846")))
        given.peaks.append(GivenFlood(abs(int(year)), flow, flow, own))
    elif keyword in _NUMBERS:
        setattr(given, _NUMBERS[keyword], _numbers(arguments, "f", keyword, line)[0])
    elif keyword in _YEARS:
        setattr(given, _YEARS[keyword], int(_numbers(arguments, "y", keyword, line)[0]) or None)
    elif keyword in _CHOICES:
        name, choices = _CHOICES[keyword]
        if not (choice := next((own for own in choices if own[:3] == word[:3]), None)):
            raise _unreadable(keyword, f"one of {', '.join(choices)}", line)
        setattr(given, name, choice)
    elif keyword == "urb/reg":
        given.keeps_regulated = word in ("yes", "y", "true")
    elif (keyword, word) == ("o", "confinterval"):
        given.level = _numbers(arguments[1:], "f", "ConfInterval", line)[0]
    elif keyword == "o" and [own.lower() for own in arguments[:2]] == ["ema", "no"]:
        given.analysis = "b17b"
    elif keyword not in _PASSED_OVER or (keyword, word) == ("o", "confidence"):
        given.unread.append(line)


def _numbers(arguments: list[str], kinds: str, keyword: str, line: int) -> list[float]:
    """`kinds` has a y for each year and an f for each other number."""
    values = []
    for kind, text in zip(kinds, [*arguments, *[""] * len(kinds)], strict=False):
        infinite = text.lower().startswith("inf")
        value = math.inf if infinite else signed(text if "," not in text else "", "point")
        if value is None or (kind == "y" and not (abs(value) < 1e6 and value.is_integer())):
            raise _unreadable(keyword, f"{len(kinds)} plain numbers, with any years whole", line)
        values.append(math.inf if value >= _INFINITE else value)
    return values


def _unreadable(keyword: str, needs: str, line: int) -> Exception:
    return refusal("unreadable_row", f"In the .psf file, {keyword} needs {needs}.", line)


def specified(drafts: list[Draft], file: SpecificationFile, report: Report) -> list[Draft]:
    """The stations that it names, as PeakFQ would run them."""
    if not file.stations:
        return [replace(draft, specification=file.shared) for draft in drafts]
    by_number = {_number(draft.fields["id"] or ""): draft for draft in drafts}
    if list(by_number) == [""] and len(file.stations) == 1:
        [identifier] = file.stations
        by_number = {_number(identifier): drafts[0]}
        report.warn("station_assumed", station=quoted(identifier))
    chosen = []
    for identifier, specification in file.stations.items():
        if (draft := by_number.pop(_number(identifier), None)) is None:
            message = f"The .psf file has the station {quoted(identifier)}, but the peaks do not."
            raise refusal("station_not_found", message)
        draft.fields["id"] = draft.fields["id"] or identifier
        chosen.append(replace(draft, specification=specification))
    for draft in by_number.values():
        report.warn("station_not_used.not_specified", station=draft.fields["id"])
    return chosen


def _number(identifier: str) -> str:
    return identifier.removeprefix("USGS-").lstrip("0")
