"""What each column of a table of places holds."""

import re
from collections import Counter

from riada.core.errors import AnalysisError
from riada.core.phrases import listed
from riada.core.wording import say
from riada.formats.cells.decimal_mark import decimal_mark
from riada.formats.cells.grid import is_missing, unspaced, words
from riada.formats.cells.numbers import MARKS, Mark, signed
from riada.formats.cells.rows import Column, Rows
from riada.formats.options import ReadOptions
from riada.formats.report import Report, quoted, refusal
from riada.formats.tables.coordinates import DEGREES, PROJECTED, axis_of
from riada.formats.tables.list_heading import ListTable
from riada.formats.tables.roles import role_of
from riada.formats.tables.sites import SIZES
from riada.formats.tables.station_list import column_roles
from riada.formats.writers.station_table import ATTRIBUTE

#: A column of numbers that is a descriptor under its own heading.
PLAIN = "plain"

# Without spaces, the likeliest first. A layer of reaches may name the station on each too.
_IDS = (
    r"(?:reach|place|segment|link|tramo)(?:id|no)?|comid|hyrivid",
    r"id",
    r"(?:station|site|gau?ge|estacion)(?:id|no|number|code)?|code|cod|codigo|clave|number|no|nr",
    r"fid|ogcfid|objectid",
    r"name|nombre",
)
_OF_THE_GIS = re.compile(rf"{_IDS[3]}|shape(?:leng|length|area)")
# HydroRIVERS and NHDPlus. The latter's AreaSqKM is only the land beside the reach.
_WHOLE_BASIN = ("uplandskm", "totdasqkm")
_BESIDE_THE_REACH = re.compile(r"\b(?:local|lateral|incremental|inc|sub ?(?:basin|catchment))\b")
# A place has 50 at most, with its area and its coordinates.
_MOST_DESCRIPTORS = 47
_SAMPLE = 2000


def id_column(names: list[str], options: ReadOptions) -> int:
    joined = [*map(unspaced, names)]
    asked = [re.escape(unspaced(options.station_column))] if options.station_column else []
    for pattern in (*asked, *_IDS):
        if found := [n for n, name in enumerate(joined) if re.fullmatch(pattern, name)]:
            return found[0]
    message = say(
        "No column holds the places' ids. Call one id, or set {@station_column:NAME}. There "
        "are: {names}.",
        names=listed([*map(quoted, filter(None, names))] or ["none"]),
    )
    raise refusal("unknown_column", message, option="station_column")


def place_roles(
    table: ListTable, options: ReadOptions, report: Report, *, has_shapes: bool
) -> dict[int, str]:
    """Of the columns that are used. Those of a list of stations, and any others of numbers."""
    names = ["" if has_shapes and axis_of(name) else name for name in table.names]
    is_nhd = "comid" in map(unspaced, names)
    roles = [_role(name, is_nhd) for name in names]
    if whole := [n for n, name in enumerate(names) if unspaced(name) in _WHOLE_BASIN]:
        roles = ["" if role in SIZES[:2] else role for role in roles]
        roles[whole[0]] = "area_km2"
    if has_shapes or not ({*DEGREES} & {*roles} or any(map(axis_of, names))):
        options = options.model_copy(update={"epsg": None})
    used = column_roles(table._replace(names=names, roles=roles), options, report)
    others = [n for n, role in used.items() if role in ("attribute", "station_note")]
    others = [n for n in others if not _OF_THE_GIS.fullmatch(unspaced(names[n]))]
    used = {n: role for n, role in used.items() if role not in ("attribute", "station_note")}
    declared = [n for n, role in used.items() if role == "descriptor"]
    numbers = [
        n
        for n in others
        if not names[n].lower().startswith(ATTRIBUTE) and _holds_numbers(table.rows.column(n))
    ]
    used |= dict.fromkeys(numbers, PLAIN)
    if spare := (declared + numbers)[_MOST_DESCRIPTORS:]:
        used = {n: role for n, role in used.items() if n not in spare}
        report.warn("columns_of_places.too_many", columns=[quoted(names[n]) for n in spare])
    if texts := [quoted(names[n]) for n in others if n not in numbers]:
        report.warn("columns_of_places", columns=texts)
    return used


def _role(heading: str, is_nhd: bool) -> str:
    """The land that drains straight to a reach must not pass for its basin."""
    is_local = _BESIDE_THE_REACH.search(words(heading)) or (
        is_nhd and unspaced(heading) == "areasqkm"
    )
    return "" if (role := role_of(heading)) in SIZES[:2] and is_local else role


def _holds_numbers(column: Column) -> bool:
    filled = column.take(column.filled.nonzero()[0][:_SAMPLE])
    cells = [cell for cell in filled if not is_missing(cell)]
    numbers = sum(any(signed(cell, mark) is not None for mark in MARKS) for cell in cells)
    return 2 * numbers >= len(cells)


def mark_of(rows: Rows, roles: dict[int, str], separator: str, report: Report) -> Mark:
    sizes = [n for n, role in roles.items() if role in (*SIZES, *PROJECTED, PLAIN)]
    degrees = [n for n, role in roles.items() if role in DEGREES]
    try:
        return decimal_mark(rows, sizes, degrees, separator == ",", report)
    except AnalysisError as error:
        if error.code != "mixed_decimal_marks":
            raise
        # A stray cell costs only itself. But with many, 1,250 could be meant either way.
        cells = [cell for n in sizes for cell in rows[:_SAMPLE].column(n)]
        fitting = ([m for m in MARKS if signed(cell, m) is not None] for cell in cells)
        proofs = Counter(marks[0] for marks in fitting if len(marks) == 1)
        if proofs and (usual := proofs.most_common(1)[0])[1] >= 0.75 * proofs.total():
            return usual[0]
        raise
