"""Plots and reports of stored results, which come as JSON text."""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from pydantic import ValidationError

from riada.analyses.batch.result import BatchEntry
from riada.analyses.registry import ANALYSES
from riada.core.errors import AnalysisError
from riada.core.faults import faults_of
from riada.core.schema import Schema
from riada.views.files import Shown, plot_of, report_of
from riada.views.shared.batches import BatchDigest
from riada.views.shared.caption import Caption
from riada.views.shared.options import Format, Kind, PaperName, Scale

Result = TypeVar("Result", bound=Schema)


class Stored(NamedTuple):
    #: Its name in `ANALYSES`.
    analysis: str
    content: str | BatchDigest
    caption: Caption

    def read(self) -> Shown:
        if isinstance(self.content, BatchDigest):
            return self.content
        result: Schema = _read(ANALYSES[self.analysis].result, self.content)
        return result


def stored_plot(
    stored: Stored, format: Format, kind: Kind | None, scale: Scale, paper: PaperName
) -> bytes:
    result = stored.read()
    return plot_of(result, format, kind=kind, scale=scale, paper=paper, caption=stored.caption)


def stored_report(stored: Stored) -> str:
    return report_of(stored.read(), stored.caption)


def digest_of(outputs: Sequence[str]) -> BatchDigest:
    """Of some parts of a batch job, which hold an entry a line."""
    lines = (line for output in outputs for line in output.split("\n"))
    return BatchDigest.of(_read(BatchEntry, line) for line in lines)


def _read(kind: type[Result], document: str) -> Result:
    try:
        return kind.model_validate_json(document)
    except ValidationError as error:  # As when a limit was lowered after it was stored.
        fault = faults_of(error.errors(), None)[0]
        message = f"The stored result cannot be drawn: {fault.field}: {fault.message}"
        raise AnalysisError(fault.code, message) from None
