"""Floods labelled by the season of their dates."""

from collections.abc import Sequence

from riada.formats.draft import Peak
from riada.formats.option_texts import seasons_in
from riada.formats.report import Report, refusal
from riada.formats.series.cautions import MONTH_NAMES


def label_by_season(floods: Sequence[Peak], seasons: str, report: Report) -> None:
    labels, undated = seasons_in(seasons), []
    for flood in floods:
        flood.population = None
        if not (flood.when and flood.when.month):
            undated.append(flood.line)
        elif flood.when.month not in labels:
            message = (
                f"This flood is of {MONTH_NAMES[flood.when.month - 1]}, which is in none of the "
                "seasons. Give every month with a flood its season."
            )
            raise refusal("conflicting_fields", message, flood.line, "seasons")
        elif flood.flows[-1] > 0:  # A dry year has no flood, whatever its date.
            flood.population = labels[flood.when.month]
    if floods and len(undated) == len(floods):
        message = "No flood has a date with its month, so none can be given a season."
        raise refusal("conflicting_fields", message, option="seasons")
    if undated:
        report.warn("unlabelled_floods", undated)
