"""What a choice of years or peaks did to a record. If nothing, what would work."""

from collections.abc import Iterator

from riada.core.notices import Notice, notice, wording
from riada.core.phrases import spans
from riada.core.wording import Text, say
from riada.records.choice import Choice
from riada.records.record import Record
from riada.records.years import REGULATED_CODES, Chosen, Years, coded_years, left_out_notices

IDLE_OPTION = "option_without_effect"


def choice_notices(choice: Choice, whole: Record, used: Record) -> list[Notice]:
    """What it left out, and where it left out nothing."""
    years, notices = choice.years, left_out_notices(whole, used)
    if years and (covered := whole.covered()):
        notices += [*_idle_ends(years, covered), *_idle_exclusions(years, covered)]
    if years and years.exclude_regulated and not coded_years(whole, REGULATED_CODES):
        notices.append(notice(f"{IDLE_OPTION}.regulated", advice=_if_regulated(whole, years)))
    if whole.peaks and choice.peaks_threshold == whole.peaks.threshold:
        notices.append(notice(f"{IDLE_OPTION}.peaks_threshold", threshold=whole.peaks.threshold))
    return notices


def _idle_ends(years: Years, covered: list[tuple[int, int]]) -> Iterator[Notice]:
    first, last = min(start for start, _ in covered), max(end for _, end in covered)
    # How many years each cuts off. Less than none, if it lies outside the record.
    cuts = {} if years.start is None else {("years.start", years.start): years.start - first}
    cuts |= {} if years.end is None else {("years.end", years.end): last - years.end}
    # A span that cuts at one end may well name the record's own year at the other.
    meant = max(cuts.values(), default=0) > 0
    if idle := [end for end, cut in cuts.items() if cut < 0 or (cut == 0 and not meant)]:
        ends = [wording(f"{IDLE_OPTION}.end", option=option, year=year) for option, year in idle]
        named = say("{ends:listed}", ends=ends)
        yield notice(f"{IDLE_OPTION}.ends", ends=named, first=first, last=last)


def _idle_exclusions(years: Years, covered: list[tuple[int, int]]) -> Iterator[Notice]:
    single = {start for start, end in covered if start == end}
    periods = sorted((start, end) for start, end in covered if start < end)
    others = sorted(set(years.exclude) - single)
    if absent := [year for year in others if not any(a <= year <= b for a, b in periods)]:
        held = [f"the years {spans(single)}"] * bool(single)
        held += [f"history from {periods[0][0]} to {periods[-1][1]}"] if periods else []
        yield notice(f"{IDLE_OPTION}.exclude", years=absent, held=Text(", and ".join(held)))


def _if_regulated(whole: Record, years: Years) -> str:
    """What to do about the years that are marked as regulated in another way."""
    marked = coded_years(whole, frozenset("5"))
    cause = "have code 5, regulated to an unknown degree, which PeakFQ keeps too"
    if not marked:
        cautions = whole.cautions_in_force()
        doubts = (own for own in cautions if own.code in ("regulated_flows", "urban_flows"))
        marked, cause = {y for own in doubts for y in own.years}, "are noted as regulated or urban"
    chosen, natural = Chosen(years, whole), set(whole.known_years()) - marked
    if not any(year in chosen for year in marked):
        case = "marked_and_out" if marked else "none_marked"
    elif not natural:
        case = "all_marked"
    else:
        case = "last_marked" if max(natural) < min(marked) else "some_marked"
    return wording(f"{IDLE_OPTION}.{case}", years=marked, cause=cause, end=max(natural, default=0))
