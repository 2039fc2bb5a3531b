"""A hindcast, as text and as rows."""

from riada.analyses.hindcast.result import Hindcast, Score
from riada.core.phrases import figure
from riada.views.base import Json, Rows, View
from riada.views.shared.cells import (
    named,
    warning_cells,
)
from riada.views.shared.text import columns, sections, warnings, wrapped


def hindcast_table(hindcast: Hindcast) -> str:
    left_out = f" ({len(hindcast.excluded_sites):,} more are left out)" * bool(
        hindcast.excluded_sites
    )
    last = hindcast.last_training_year
    until, after = ("", "") if last is None else (f" up to {last}", f" after {last}")
    heading = (
        f"{hindcast.sites:,} sites{left_out}, {hindcast.fits:,} fits of each model on "
        f"{hindcast.min_training_years} years or more{until}, {hindcast.test_years:,} test "
        f"years{after}. The ratio is how many times as often as promised a flood was passed, and "
        f"should be 1. The score is against {hindcast.models[0].label}; lower is better. Limits "
        f"are {hindcast.level * 100:g}%."
    )
    tables = [
        columns(
            [f"{figure(first.return_period)}-year flood", "ratio", "score", "refused"],
            [
                [
                    model.label,
                    with_limits(model.scores[row], "exceedance_ratio"),
                    with_limits(model.scores[row], "relative_score"),
                    model.refused,
                ]
                for model in hindcast.models
            ],
        )
        for row, first in enumerate(hindcast.models[0].scores)
    ]
    return sections(wrapped(heading), *tables, warnings(hindcast.warnings))


def with_limits(score: Score, name: str) -> str:
    numbers = (getattr(score, name + end) for end in ("", "_lower", "_upper"))
    value, lower, upper = (
        "-" if x is None else f"{x:.2f}" if x < 100 else f"{x:.2g}" for x in numbers
    )
    return f"{value} ({lower} to {upper})"


def _rows(hindcast: Json) -> Rows:
    for model in hindcast["models"]:
        shared = hindcast | model | {"model": model["label"]} | warning_cells(hindcast)
        yield from (shared | score for score in model["scores"])


VIEW = View(
    hindcast_table,
    _rows,
    named(
        "model",
        Score.model_fields,
        "refused sites fits test_years level split last_training_year warnings",
    ),
)
