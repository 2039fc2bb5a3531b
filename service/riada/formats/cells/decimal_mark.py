"""Whether a table's numbers have a decimal point or a decimal comma."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from riada.core.wording import say
from riada.formats.cells.grid import text_of
from riada.formats.cells.numbers import FORMS, MARKS, Mark, number, written
from riada.formats.cells.rows import Rows
from riada.formats.report import Report, quoted, refusal
from riada.frequency.arrays import Array

# A long fraction, or thousands with a footnote mark stuck to them: 50,600⁵ pastes as 50,6005.
_MAYBE_FOOTNOTED = r"^[1-9][0-9]{0,2}[.,][0-9]{4,}$"


class _Numbers:
    """The different numbers that columns hold as text, in order. Arrays say which of them."""

    def __init__(self, rows: Rows, columns: Sequence[int]) -> None:
        self._rows, self._columns = rows, columns
        texts = pl.concat([rows[:0].column(0).texts, *(rows.column(c).texts for c in columns)])
        texts = texts.drop_nulls().unique(maintain_order=True)
        for_python = ~texts.str.contains(r"^[-0-9.,]?[0-9.,]*$|:")  # A time is no flow.
        flows = filter(None, map(written, texts.filter(for_python).to_list()))
        if inside := [text for flow in flows for text in flow.numbers]:
            texts = pl.concat([texts.filter(~for_python), pl.Series(texts.name, inside)])
        self.texts = texts.unique(maintain_order=True) if inside else texts
        point, comma = (self.have(f"^(?:{FORMS[mark]})$") for mark in MARKS)
        self.proved = point ^ comma
        self.unsure = point & comma & self.have("[.,]")
        self.sure = (point | comma) & ~self.unsure
        #: For each mark, the numbers that can be read with it alone.
        alone = zip(MARKS, (point & ~comma, comma & ~point), strict=True)
        self.proofs = {mark: own for mark, own in alone if own.any()}

    def have(self, pattern: str) -> Array:
        return self.texts.str.contains(pattern).to_numpy()

    def first(self, which: Array) -> tuple[str, int]:
        """With its line."""
        text = self.texts[int(which.argmax())]
        for column in map(self._rows.column, self._columns):
            holds = column.where(lambda cell: (own := written(cell)) and text in own.numbers)
            if holds.any():
                return text, int(self._rows.lines[holds.argmax()])
        return text, 0

    def sizes(self, which: Array, mark: Mark) -> Array:
        return np.array([number(text, mark) or 0 for text in self.texts.filter(which).to_list()])

    def mostly_round(self, which: Array) -> bool:
        return bool((which & self.have("0$")).sum() > which.sum() / 2)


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
    own = _Numbers(rows, flows)
    proofs, unsure = own.proofs, own.unsure
    if len(proofs) > 1:
        (a, a_line), (b, b_line) = map(own.first, proofs.values())
        message = (
            f"{quoted(a)} (line {a_line}) has a decimal point, but {quoted(b)} (line {b_line}) a "
            "decimal comma. Write all the flows one way."
        )
        raise refusal("mixed_decimal_marks", message)
    if from_agency and not own.have(",").any() and (proofs or not own.mostly_round(unsure)):
        return "point"
    footnoted = own.have(_MAYBE_FOOTNOTED) & own.sure
    if proofs and (unsure.any() or footnoted[own.proved].all()):
        _check_against_others(own, _Numbers(rows, others))
    if not unsure.any():
        return next(iter(proofs), "point")
    evidence = own if proofs else _Numbers(rows, others)
    if len(evidence.proofs) == 1:
        [mark] = evidence.proofs
        unsure = unsure & own.have(r"\." if mark == "point" else ",")
        if not unsure.any() or not _may_be_thousands(own, unsure, evidence, mark):
            return mark
    text, line = own.first(unsure)
    point, comma = (text_of(number(text, mark) or 0.0) for mark in MARKS)
    if len(evidence.proofs) != 1 and comma_separated and _usual_in_comma_separated(own):
        facts = {"text": quoted(text), "read_as": point}
        report.caution("decimal_mark_assumed", (), [line], None, "advice", None, **facts)
        return "point"
    message = say(
        "{text} is {point} with a decimal point, but {comma} with a decimal comma. Set "
        "{@decimal:point} or {@decimal:comma}, or remove the thousands marks.",
        text=quoted(text),
        point=point,
        comma=comma,
    )
    if footnoted.any():
        message += " {!r} (line {}) may end in a footnote mark.".format(*own.first(footnoted))
    raise refusal("ambiguous_number", message, line, "decimal")


def _check_against_others(flows: _Numbers, others: _Numbers) -> None:
    [mark] = flows.proofs
    if others.proofs and mark not in others.proofs:
        flow, line = flows.first(flows.proved)
        message = say(
            "{flow} has a decimal {mark}, but {other} in another column a decimal {opposite}. "
            "Remove any footnote mark stuck to a flow, or set {@decimal:{mark}}.",
            flow=quoted(flow),
            mark=mark,
            other=quoted(others.first(others.proved)[0]),
            opposite=next(iter(others.proofs)),
        )
        raise refusal("ambiguous_number", message, line, "decimal")


def _may_be_thousands(own: _Numbers, unsure: Array, evidence: _Numbers, mark: Mark) -> bool:
    """Typed tables do mix 464.5 with 12.000 for twelve thousand."""
    round_ones, proved = (unsure & own.have("00$")).sum(), evidence.proved
    if round_ones > max(2, unsure.sum() / 2) and proved.sum() < round_ones / 2:
        return True
    if own.mostly_round(unsure) and evidence.have(_MAYBE_FOOTNOTED)[proved].any():
        return True
    if evidence.have("[.,][0-9]{3,}$")[proved].any():
        return False
    tens = own.have("0$")[unsure]
    if not own.sure.any():
        return bool(tens.all())
    if own.texts.filter(unsure | own.sure).str.len_chars().n_unique() == 1 and unsure.sum() > 1:
        return False  # A fixed number of significant figures.
    typical = np.median(own.sizes(own.sure, mark))
    return bool(tens.any() or own.sizes(unsure, mark).max() < typical / 20)


def _usual_in_comma_separated(own: _Numbers) -> bool:
    """Three decimals throughout, or thousands commas in quotes."""
    rounded, commas = own.mostly_round(own.unsure), own.have(",")[own.unsure]
    if not commas.any():
        return not own.sure.any() and not rounded
    return bool(commas.all() and (own.sure.any() or rounded))
