"""What USGS qualification codes mean for a record.

The meanings are those that head every NWIS peak file. PeakFQ also leaves out code 3, and reads
4 and 8 as bounds.
"""

import re
from collections import defaultdict
from dataclasses import replace

from riada.core.notices import wording
from riada.core.schema import composed
from riada.core.wording import Text
from riada.formats.cells.grid import Cell, is_missing, text_of
from riada.formats.draft import Draft, Peak
from riada.records.years import REGULATED_CODES

UNITS = "cfs"

_LEFT_OUT = {
    "3": "a dam failed (code 3), which is no part of the river's own floods",
    "O": "the peak was measured by chance (code O), and is neither systematic nor historical",
}
_NOT_FOR_PEAKFQ = (
    "PeakFQ uses a regulated or urban peak (code 6 or C) only with Urb/Reg Yes in a .psf file, or "
    "the option K on an I card"
)
_CAUTIONS = {
    "1": "daily_mean_flows.coded",
    "5": "regulated_flows.unknown_degree",
    "6": "regulated_flows",
    "C": "urban_flows",
    "A": "uncertain_year",
}
# The Water Data API's words for the codes. Those about the stage have none.
_QUALIFIERS = {
    "MAXDAILYMEAN": "1", "ESTIMATED": "2", "DAMFAILURE": "3", "LESSTHAN": "4",
    "UNKNOWNREGULATION": "5", "REGULATED": "6", "HISTORIC": "7", "GREATERTHAN": "8", "EVENT": "9",
    "YEARUNKNOWN": "A", "DAYUNKNOWN": "Bd", "MONTHUNKNOWN": "Bm", "URBAN": "C", "OTHERAGENCY": "F",
    "OPPORTUNISTIC": "O", "REVISED": "R",
} | dict.fromkeys(
    ("BACKWATER", "NOTMAXGH", "DIFFDATUM", "BLWMIN", "DATUMCHANGE", "GHNOTASSCPKQ"), ""
)  # fmt: skip
_KNOWN = {*"123456789ABCDEFOR", "Bd", "Bm"}


def has_qualifiers(cell: Cell) -> bool:
    """In capitals, since other agencies write Estimated too."""
    return any(word in _QUALIFIERS for word in re.findall(r"[A-Z]+", text_of(cell)[:500]))


def codes_of(cell: Cell) -> tuple[str, ...]:
    """`2,5,8`, `6Bm`, a spreadsheet's 7.0, or `['ESTIMATED', 'HISTORIC']`."""
    if is_missing(cell):
        return ()
    text = composed(text_of(cell)[:500]).upper()
    strange = re.search(r"[G-NPQS-Z]", re.sub("B[DM]", "", text)) and re.search("[A-Z]{3}", text)
    if has_qualifiers(text) or "[" in text or strange or not text.isascii():
        named = (_QUALIFIERS.get(word, word) for word in re.findall(r"\w+", text))
        return tuple(dict.fromkeys(filter(None, named)))
    return tuple(code.title() for code in re.findall(r"B[DM]|[1-9A-Z]", text))


def marked_unused(draft: Draft, line: int, year: int | None) -> None:
    """PeakFQ's users put a minus sign before such a peak."""
    draft.mark_unknown(year)
    draft.report.lose_flood(line, year, "a minus sign marks the peak as unused")


def without_flow(draft: Draft, line: int, year: int | None, codes: tuple[str, ...]) -> None:
    draft.mark_unknown(year)
    if "7" not in codes:
        return draft.report.leave_out(line, "there is no flow")
    reason = (
        "a historical flood (code 7) has no flow. It may be among the largest, so estimate a "
        "bound from its stage and add it"
    )
    return draft.report.lose_flood(line, year, reason)


def apply_codes(draft: Draft, natural_only: bool) -> None:
    """PeakFQ too takes only natural peaks, unless its specification says otherwise."""
    if natural_only and all(REGULATED_CODES.isdisjoint(peak.codes) for peak in draft.peaks):
        _warn_of_none_regulated(draft)
    if not any(peak.codes for peak in draft.peaks):
        return
    by_default = draft.specification and not draft.specification.keeps_regulated
    flagged: defaultdict[str, list[Peak]] = defaultdict(list)
    kept = []
    for peak in draft.peaks:
        reason = next((_LEFT_OUT[code] for code in peak.codes if code in _LEFT_OUT), None)
        if {"4", "8"} <= set(peak.codes):
            reason = "codes 4 and 8 contradict each other"
        regulated = not REGULATED_CODES.isdisjoint(peak.codes)
        if regulated and by_default and not natural_only:
            reason = reason or _NOT_FOR_PEAKFQ
        if reason or (regulated and natural_only):
            if reason:
                draft.report.lose_flood(peak.line, peak.year, reason)
            else:
                draft.report.leave_out(peak.line, "the peak is regulated or urban (code 6 or C)")
            draft.mark_unknown(peak.year)
            continue
        for code in peak.codes:
            flagged[code].append(peak)
        kept.append(_coded(peak) if peak.codes else peak)
    draft.peaks = kept
    for code, peaks in flagged.items():
        if code in _CAUTIONS or code not in _KNOWN:
            years = [peak.year for peak in peaks if peak.year is not None]
            name, lines = _CAUTIONS.get(code, "unknown_code"), (peak.line for peak in peaks)
            which = Text("The" if years else "Some")
            draft.report.caution(name, years, lines, which=which, usgs_code=code)


def _warn_of_none_regulated(draft: Draft) -> None:
    years = [peak.year for peak in draft.peaks if "5" in peak.codes and peak.year is not None]
    others = wording("option_without_effect.code_5", years=years) if years else ""
    draft.report.warn("option_without_effect.reading", others=others)


def _coded(peak: Peak) -> Peak:
    kind = peak.kind
    if kind == "exact":
        kind = "upper_bound" if "4" in peak.codes else "lower_bound" if "8" in peak.codes else kind
    extras = (peak.extras or {}) | {"codes": [*peak.codes]}
    return replace(peak, kind=kind, historical="7" in peak.codes, extras=extras)
