"""Whether a table's numbers have a decimal point or a decimal comma."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from riada.core.wording import say
from riada.formats.cells.grid import text_of
from riada.formats.cells.numbers import MARKS, Mark, number
from riada.formats.cells.rows import Rows
from riada.formats.cells.written_numbers import Alike, written_numbers
from riada.formats.report import Report, quoted, refusal

# A long fraction, or thousands with a footnote mark stuck to them: 50,600⁵ pastes as 50,6005.
_MAYBE_FOOTNOTED = re.compile(r"[1-9]\d{0,2}[.,]\d{4,}")

Proofs = dict[Mark, list[Alike]]


def _proofs(numbers: Iterable[Alike]) -> Proofs:
    """For each mark, the numbers that can be read with it alone."""
    proofs: Proofs = {}
    for own in numbers:
        marks = [mark for mark in MARKS if number(own.text, mark) is not None]
        if len(marks) == 1:
            proofs.setdefault(marks[0], []).append(own)
    return proofs


def decimal_mark(
    rows: Rows,
    flows: Sequence[int],
    others: Sequence[int],
    comma_separated: bool,
    report: Report,
    from_agency: bool = False,
) -> Mark:
    """The mark that the columns of flows prove, or else the other columns.

    Agencies' tables have a point, which settles a doubt unless a spreadsheet seems to have changed
    it.
    """
    numbers = written_numbers(rows, flows)
    proofs = _proofs(numbers)
    if len(proofs) > 1:
        a, b = proofs["point"][0], proofs["comma"][0]
        message = (
            f"{quoted(a.text)} (line {a.line}) has a decimal point, but {quoted(b.text)} "
            f"(line {b.line}) a decimal comma. Write all the flows one way."
        )
        raise refusal("mixed_decimal_marks", message)
    proved = [own for found in proofs.values() for own in found]
    readings = [(own, {number(own.text, mark) for mark in MARKS}) for own in numbers]
    unsure = [own for own, sizes in readings if len(sizes - {None}) == 2]
    commas = any("," in own.text for own in numbers)
    if from_agency and not commas and (proofs or not _mostly_round(unsure)):
        return "point"
    if proofs and (unsure or all(map(_may_be_footnoted, proved))):
        _check_against_others(proofs, _proofs(written_numbers(rows, others)))
    if not unsure:
        return next(iter(proofs), "point")
    sure = [own for own, sizes in readings if len(sizes) == 1] + proved
    proofs = proofs or _proofs(written_numbers(rows, others))
    if len(proofs) == 1:
        [(mark, evidence)] = proofs.items()
        sign = "." if mark == "point" else ","
        fractions = [own for own in unsure if sign in own.text]
        if not fractions or not _may_be_thousands(fractions, sure, evidence, mark):
            return mark
        unsure = fractions
    elif comma_separated and _usual_in_comma_separated(unsure, sure):
        text, line, _ = unsure[0]
        report.caution(
            "decimal_mark_assumed",
            lines=[line],
            advice="advice",
            text=quoted(text),
            read_as=text_of(number(text, "point") or 0.0),
        )
        return "point"
    text, line, _ = unsure[0]
    point, comma = (text_of(number(text, mark) or 0.0) for mark in MARKS)
    message = say(
        "{text} is {point} with a decimal point, but {comma} with a decimal comma. Set "
        "{@decimal:point} or {@decimal:comma}, or remove the thousands marks.",
        text=quoted(text),
        point=point,
        comma=comma,
    )
    if footnoted := next(filter(_may_be_footnoted, numbers), None):
        message += f" {quoted(footnoted.text)} (line {footnoted.line}) may end in a footnote mark."
    raise refusal("ambiguous_number", message, line, "decimal")


def _check_against_others(flows: Proofs, others: Proofs) -> None:
    [(mark, [flow, *_])] = flows.items()
    if others and mark not in others:
        [(opposite, [other, *_])] = others.items()
        message = say(
            "{flow} has a decimal {mark}, but {other} in another column a decimal {opposite}. "
            "Remove any footnote mark stuck to a flow, or set {@decimal:{mark}}.",
            flow=quoted(flow.text),
            mark=mark,
            other=quoted(other.text),
            opposite=opposite,
        )
        raise refusal("ambiguous_number", message, flow.line, "decimal")


def _may_be_footnoted(own: Alike) -> bool:
    return bool(_MAYBE_FOOTNOTED.fullmatch(own.text))


def _count(numbers: Iterable[Alike], ending: str = "") -> int:
    return sum(own.size for own in numbers if own.text.endswith(ending))


def _mostly_round(numbers: list[Alike]) -> bool:
    return _count(numbers, "0") > _count(numbers) / 2


def _may_be_thousands(
    unsure: list[Alike], sure: list[Alike], evidence: list[Alike], mark: Mark
) -> bool:
    """Typed tables do mix 464.5 with 12.000 for twelve thousand."""
    round_ones = _count(unsure, "00")
    if round_ones > max(2, _count(unsure) / 2) and _count(evidence) < round_ones / 2:
        return True
    if _mostly_round(unsure) and any(map(_may_be_footnoted, evidence)):
        return True
    if any(re.search(r"[.,]\d{3,}$", own.text) for own in evidence):
        return False
    if not sure:
        return _count(unsure, "0") == _count(unsure)
    if len({len(own.text) for own in unsure + sure}) == 1 and _count(unsure) > 1:
        return False  # A fixed number of significant figures.
    typical = np.median(np.concatenate([own.sizes(mark) for own in sure]))
    tiny = all(own.sizes(mark).max() < typical / 20 for own in unsure)
    return tiny or _count(unsure, "0") > 0


def _usual_in_comma_separated(unsure: list[Alike], sure: list[Alike]) -> bool:
    """Three decimals throughout, or thousands commas in quotes."""
    rounded = _mostly_round(unsure)
    if all("." in own.text for own in unsure):
        return not sure and not rounded
    return all("," in own.text for own in unsure) and (bool(sure) or rounded)
