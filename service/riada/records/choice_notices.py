"""What a choice of years or peaks did to a record. If nothing, what would work."""

from collections.abc import Iterator

from riada.core.notices import Notice
from riada.core.phrases import figure, spans
from riada.records.choice import Choice
from riada.records.record import Record
from riada.records.years import REGULATED_CODES, Chosen, Years, coded_years, left_out_notices

IDLE_OPTION = "option_without_effect"


def idle_notice(message: str) -> Notice:
    return Notice(code=IDLE_OPTION, message=message)


def choice_notices(choice: Choice, whole: Record, used: Record) -> list[Notice]:
    """What it left out, and where it left out nothing."""
    years, peaks_threshold = choice.years, choice.peaks_threshold
    messages = []
    if years and (covered := whole.covered()):
        messages += [*_idle_ends(years, covered), *_idle_exclusions(years, covered)]
    if years and years.exclude_regulated and not coded_years(whole, REGULATED_CODES):
        messages.append(_none_regulated(whole, years))
    if whole.peaks and peaks_threshold == whole.peaks.threshold:
        messages.append(
            f"peaks_threshold changed nothing: {figure(whole.peaks.threshold)} is the record's own "
            "threshold. Give a higher flow to use fewer peaks."
        )
    return [*left_out_notices(whole, used), *map(idle_notice, messages)]


def _idle_ends(years: Years, covered: list[tuple[int, int]]) -> Iterator[str]:
    first, last = min(start for start, _ in covered), max(end for _, end in covered)
    # How many years each cuts off. Less than none, if it lies outside the record.
    cuts = {} if years.start is None else {f"years.start ({years.start})": years.start - first}
    cuts |= {} if years.end is None else {f"years.end ({years.end})": last - years.end}
    # A span that cuts at one end may well name the record's own year at the other.
    meant = max(cuts.values(), default=0) > 0
    if idle := [name for name, cut in cuts.items() if cut < 0 or (cut == 0 and not meant)]:
        yield (
            f"{' and '.join(idle)} left nothing out: the record runs from {first} to {last}. To "
            "cut it, give a year between those."
        )


def _idle_exclusions(years: Years, covered: list[tuple[int, int]]) -> Iterator[str]:
    single = {start for start, end in covered if start == end}
    periods = sorted((start, end) for start, end in covered if start < end)
    others = set(years.exclude) - single
    if absent := [year for year in others if not any(a <= year <= b for a, b in periods)]:
        held = [f"the years {spans(single)}"] * bool(single)
        held += [f"history from {periods[0][0]} to {periods[-1][1]}"] if periods else []
        yield (
            f"years.exclude names {spans(absent)}, which the record does not have. It has "
            f"{', and '.join(held)}. If those are water years, an autumn flood may be under the "
            "next year."
        )


def _none_regulated(whole: Record, years: Years) -> str:
    start = "exclude_regulated left nothing out: no dated annual peak has USGS code 6 or C."
    marked = coded_years(whole, frozenset("5"))
    cause = "have code 5, regulated to an unknown degree, which PeakFQ keeps too"
    if not marked:
        cautions = whole.cautions_in_force()
        doubts = (own for own in cautions if own.code in ("regulated_flows", "urban_flows"))
        marked, cause = {y for own in doubts for y in own.years}, "are noted as regulated or urban"
    if not marked:
        return f"{start} To leave out years that you know to be regulated, use years.exclude."
    chosen = Chosen(years, whole)
    if not any(year in chosen for year in marked):
        return f"{start} Those of {spans(marked)} {cause}, and are left out already."
    natural = set(whole.known_years()) - marked
    way = "To leave them out, list them in years.exclude."
    if not natural:
        way = "They are the whole record, so there are no natural years to fit."
    elif max(natural) < min(marked):
        way = f"To leave them out, set years.end to {max(natural)}."
    return f"{start} Those of {spans(marked)} {cause}. {way}"
