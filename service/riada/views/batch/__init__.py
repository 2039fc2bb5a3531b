"""A batch, as text and as rows."""

from riada.analyses.batch.result import Batch
from riada.formats.writers import batch_table
from riada.views.base import Json, Rows, View
from riada.views.shared import words
from riada.views.shared.floods import floods_table, grouped
from riada.views.shared.text import limits, lines, sections


def _text(batch: Batch, most: int | None = None) -> str:
    entries = [(own.id or f"site {n}", own) for n, own in enumerate(batch.results, start=1)]
    fits = [(label, own.fit) for label, own in entries if own.fit]
    first = fits[0][1] if fits else None
    return sections(
        lines(
            f"{words.model_name(first)}; {limits(first.interval)}" if first else None,
            f"Fitted {len(fits):,} of {words.counted(len(entries), 'site')}.",
        ),
        floods_table("site", fits, bool(first and first.is_bayesian), most),
        grouped("not fitted", ((label, own.error) for label, own in entries if own.error)),
        grouped("warning", ((label, w) for label, fit in fits for w in fit.warnings)),
    )


def _rows(batch: Json) -> Rows:
    return batch_table.batch_rows(batch["results"])


VIEW = View(_text, _rows, batch_table.COLUMNS, lists_sites=True)
