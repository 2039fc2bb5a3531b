"""A hindcast as text."""

from riada.analyses.hindcast.result import Hindcast, Score
from riada.analyses.schema import figure
from riada.summaries.text import columns, sections, warnings, wrapped


def hindcast_table(hindcast: Hindcast) -> str:
    left_out = f" ({len(hindcast.excluded_sites):,} more are too short)" * bool(
        hindcast.excluded_sites
    )
    heading = (
        f"{hindcast.sites:,} sites{left_out}, {hindcast.fits:,} fits of each model on "
        f"{hindcast.min_training_years} years or more, {hindcast.test_years:,} test years. The "
        "ratio is how many times as often as promised a flood was passed, and should be 1. The "
        f"score is against {hindcast.models[0].label}; lower is better. Limits are "
        f"{hindcast.level * 100:g}%."
    )
    tables = [
        columns(
            [f"{figure(first.return_period)}-year flood", "ratio", "score", "refused"],
            [
                [
                    model.label,
                    _with_limits(model.scores[row], "exceedance_ratio"),
                    _with_limits(model.scores[row], "relative_score"),
                    model.refused,
                ]
                for model in hindcast.models
            ],
        )
        for row, first in enumerate(hindcast.models[0].scores)
    ]
    return sections(wrapped(heading), *tables, warnings(hindcast.warnings))


def _with_limits(score: Score, name: str) -> str:
    numbers = (getattr(score, name + end) for end in ("", "_lower", "_upper"))
    value, lower, upper = (
        "-" if x is None else f"{x:.2f}" if x < 100 else f"{x:.2g}" for x in numbers
    )
    return f"{value} ({lower} to {upper})"
