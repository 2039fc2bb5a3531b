"""Flows with no years, which may be months or days."""

import math

import numpy as np

from riada.core.wording import say
from riada.formats.draft import Draft
from riada.formats.report import Report, refusal
from riada.frequency.arrays import Array

_FEWEST_TO_TELL = 24
# Few gauges are older than this.
_LONGEST_USUAL = 200
# Of 919 real annual records, none passed the first and one the second.
_SURELY_A_SERIES, _MAYBE_A_SERIES = 4.5, 3.5
_WINDOW = np.ones(13)


def require_annual(draft: Draft) -> None:
    """One year's flood says little of the next; one day's or month's flow says much."""
    if not draft.peaks or draft.peaks[0].year not in (None, 0, 1):
        return
    years = [peak.year for peak in draft.peaks]
    counted = years[:1] in ([0], [1]) and years[-1] == (years[0] or 0) + len(years) - 1
    if len(years) < _FEWEST_TO_TELL or not (counted or set(years) == {None}):
        return
    flows = np.array([peak.flows[0] for peak in draft.peaks])
    if _likeness(flows) > _SURELY_A_SERIES:
        message = say(
            "These {count:,} flows have no dates, and follow each other as days or months do, not "
            "as annual maxima. Add a column of dates or years, or name it with "
            "{@year_column:NAME}.",
            count=flows.size,
        )
        raise refusal("undated_series", message, option="year_column")
    caution_if_not_annual(flows, draft.report)


def caution_if_not_annual(flows: Array, report: Report) -> None:
    """For flows with no dates."""
    if flows.size < _FEWEST_TO_TELL:
        return
    if flows.size > _LONGEST_USUAL or _likeness(flows) > _MAYBE_A_SERIES:
        report.caution("possibly_not_annual", count=flows.size)


def _likeness(flows: Array) -> float:
    """The correlation of ranks 1 or 12 apart, in standard errors.

    Their running mean is taken off, since a dam or a trend makes years alike too.
    """
    ranks = np.searchsorted(np.sort(flows), flows) * 1.0
    sorted_by_size = np.mean(np.diff(flows) >= 0), np.mean(np.diff(flows) <= 0)
    if not ranks.any() or (
        max(sorted_by_size) > 0.85 and abs(np.corrcoef(ranks, range(ranks.size))[0, 1]) > 0.7
    ):
        return 0.0
    ranks -= np.convolve(ranks, _WINDOW, "same") / np.convolve(np.ones(ranks.size), _WINDOW, "same")
    alike = max(float(ranks[lag:] @ ranks[:-lag]) for lag in (1, 12))
    return alike / float(ranks @ ranks) * math.sqrt(flows.size)
