"""What USGS qualification codes mean for a record.

The meanings are those that head every NWIS peak file. PeakFQ also leaves out code 3, and reads
4 and 8 as bounds.
"""

import re
from collections import defaultdict
from dataclasses import replace

from riada.core.phrases import spans
from riada.core.schema import composed
from riada.formats.cells.grid import Cell, is_missing, text_of
from riada.formats.draft import Draft, Peak
from riada.records.choice_notices import IDLE_OPTION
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
_MIXED = "A fit treats them like natural peaks. Use only years that are alike"
_PEAKFQ = ": PeakFQ leaves these out."
_CAUTIONS = {
    "1": ("daily_mean_flows", "are daily means (code 1), and so lower than the true peaks."),
    "5": (
        "regulated_flows",
        f"are regulated or diverted to an unknown degree (code 5). {_MIXED}. PeakFQ keeps these.",
    ),
    "6": (
        "regulated_flows",
        f"are affected by regulation or diversion (code 6). {_MIXED}{_PEAKFQ}",
    ),
    "C": (
        "urban_flows",
        f"are affected by urbanization or other change (code C). {_MIXED}{_PEAKFQ}",
    ),
    "A": ("uncertain_year", "may belong to other years (code A). They are used as dated."),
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
        unknown = ("unknown_code", f"carry the code {code}, which is not known. They are used.")
        if caution := _CAUTIONS.get(code) or (code not in _KNOWN and unknown):
            years = [peak.year for peak in peaks if peak.year is not None]
            message = f"{'The' if years else 'Some'} peaks {caution[1]}"
            draft.report.caution(caution[0], message, years, (peak.line for peak in peaks))


def _warn_of_none_regulated(draft: Draft) -> None:
    years = spans(peak.year for peak in draft.peaks if "5" in peak.codes and peak.year is not None)
    others = f"Those of {years} have code 5, which PeakFQ keeps too. " if years else ""
    message = (
        f"The option regulated left nothing out: no peak has USGS code 6 or C. {others}To leave "
        "years out of a fit, use years.exclude."
    )
    draft.report.warn(IDLE_OPTION, message)


def _coded(peak: Peak) -> Peak:
    kind = peak.kind
    if kind == "exact":
        kind = "upper_bound" if "4" in peak.codes else "lower_bound" if "8" in peak.codes else kind
    extras = (peak.extras or {}) | {"codes": [*peak.codes]}
    return replace(peak, kind=kind, historical="7" in peak.codes, extras=extras)
