"""Which of a table's columns place its stations, where they may not be in degrees."""

import re

from riada.core.phrases import listed
from riada.formats.cells.grid import Cell, words
from riada.formats.cells.numbers import signed
from riada.formats.cells.rows import Rows
from riada.formats.report import quoted, refusal

DEGREES, PROJECTED = ("longitude", "latitude"), ("easting", "northing")

_SYSTEM = (
    r"(?:gau?ge|station|coord[a-z]*|utm|etrs|euref|ed|gk|lambert|grid|point|z|zone|h|m|km|l) ?\d*"
)
_AXES = {
    role: re.compile(rf"(?:{_SYSTEM} ?)*(?:{axis})\d*(?: ?{_SYSTEM})*")
    for role, axis in zip(
        PROJECTED, ("x|easting|east|este|ost", "y|northing|north|norte|nord"), strict=True
    )
}


def axis_of(heading: str) -> str:
    """One of `PROJECTED`, or nothing."""
    name = words(re.sub(r"[(\[].*", "", heading))[:40]
    return next((role for role, axis in _AXES.items() if axis.fullmatch(name)), "")


def with_projection(roles: list[str], names: list[str], rows: Rows) -> list[str]:
    """For a file with an EPSG code. That is of its x and y, or else of its only coordinates."""
    axes = [*map(axis_of, names[:500])]
    if {*PROJECTED} <= {*axes}:
        chosen = {_only_column(role, axes, names): role for role in PROJECTED}
        return [chosen.get(n, "other" if role in DEGREES else role) for n, role in enumerate(roles)]
    cells = (own for n, role in enumerate(roles) if role in DEGREES for own in rows[:200].column(n))
    if any(map(_is_past_any_angle, cells)):
        return [dict(zip(DEGREES, PROJECTED, strict=True)).get(role, role) for role in roles]
    return roles


def _is_past_any_angle(cell: Cell) -> bool:
    """With either decimal mark."""
    sizes = [abs(size) for size in (signed(cell, "point"), signed(cell, "comma")) if size]
    return min(sizes, default=0) > 360


def _only_column(role: str, axes: list[str], names: list[str]) -> int:
    """A register may give each place in several systems."""
    columns = [column for column, axis in enumerate(axes) if axis == role]
    columns = [column for column in columns if words(names[column]) == role] or columns
    called = listed([quoted(names[column]) for column in columns])
    if columns[1:]:
        message = f"{called} could each be the {role}. Call the two to use easting and northing."
        raise refusal("unknown_column", message, option="epsg")
    if re.search(r"\bkm\b", words(names[columns[0]])):
        message = f"{called} is in kilometres. Give it in the system's own unit, as a rule metres."
        raise refusal("invalid_value", message, option="epsg")
    return columns[0]
