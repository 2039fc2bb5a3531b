"""Tables whose rows hold different things: flows among levels, maxima among minima."""

import re
from collections import defaultdict
from typing import NamedTuple

from riada.core.phrases import listed
from riada.core.units import converted, factor
from riada.core.wording import say
from riada.formats.cells.coded import Coded, together
from riada.formats.cells.dates import when_of
from riada.formats.cells.grid import Cell, is_missing, text_of, words
from riada.formats.cells.missing import MissingMarks
from riada.formats.cells.numbers import signed
from riada.formats.cells.quantities import quantity_in, statistic_in
from riada.formats.cells.units import is_level_unit
from riada.formats.cells.whens import whens_of
from riada.formats.options import ReadOptions
from riada.formats.report import Report, quoted, refusal
from riada.formats.tables.columns import Columns
from riada.formats.tables.roles import WHEN
from riada.frequency.arrays import Array

# Maxima are preferred to means, unless their record is much shorter.
_PREFERENCE = 1.25
# In a column of types, "from stage" or "flood level" says how a flow was found.
_KIND_OF_ROW = re.compile(
    r"(?:water )?level|stage|gau?ge height|flow|discharge|streamflow|max(?:imum)?|min(?:imum)?"
)


class _Meaning(NamedTuple):
    #: "other" is a parameter that is not known to be a flow.
    quantity: str
    #: As the file's codes are put in words.
    description: str


def keep_flows(
    columns: Columns, labels: Coded[Cell], options: ReadOptions, report: Report
) -> tuple[Coded[Cell], dict[Cell, str]]:
    """Drops the table's other rows. Gives the stations of the rest, and what each one's are."""
    telling = _telling_columns(columns)
    if not telling:
        return labels, {}
    rows = columns.table.rows
    keys = together(*map(rows.column, telling))
    meanings = {key: _meaning(columns, telling, key) for key in keys.present()}
    quantities = {meaning.quantity for meaning in meanings.values()}
    wanted = {"flow", ""}
    if "level" in quantities and options.units and is_level_unit(options.units):
        wanted = {"level", ""}
    elif not quantities & {"flow", "level"} and not columns.layout:
        wanted = {"other", ""}
    kinds = keys.map(lambda key: meanings[key] if any(key) else None)
    unused = _unused_kinds(columns, labels, kinds, wanted, options)
    reasons = together(labels, kinds).map(lambda pair: unused.get((pair[0], pair[1]), ""))
    dropped = reasons.where(bool)
    if dropped.any() and dropped[keys.where(any)].all():
        raise _no_flows(columns, telling, meanings, quantities)
    levels = keys.where(lambda key: meanings[key].quantity == "level")
    _keep_lone_stages(columns, labels, dropped, levels, telling)
    for reason, own in reasons.take(dropped).groups().items():
        report.leave_out_all(rows.lines[dropped][own], reason)
    stations = labels.take(~dropped)
    if lost := {*labels.take(dropped).present()} - {*stations.present()}:
        names = listed(sorted(quoted(text_of(label)) for label in lost))
        report.warn("station_not_used.no_flows", stations=names)
    columns.table.rows = columns.table.rows[~dropped]
    return stations, _described(stations, kinds.take(~dropped), report)


def in_one_unit(
    columns: Columns, stations: Coded[Cell], missing: MissingMarks, report: Report
) -> None:
    """A station's flows in other known units are converted to its first."""
    column, flow, rows = columns.first("units"), columns.series[0].flow, columns.table.rows
    if column is None or flow is None or columns.all("lower", "upper", "threshold"):
        return
    own, firsts = together(stations, rows.column(column).map(text_of)), dict[Cell, str]()
    for station, unit in own.firsts():
        firsts[station] = firsts.get(station) or unit
    times = own.map(lambda pair: factor(pair[1], firsts[pair[0]]) or 1)
    if (other := times.where(lambda size: size != 1)).any():

        def convert(pair: tuple[Cell, float]) -> Cell | None:
            size = None if pair[0] in missing else signed(pair[0], missing.decimal)
            return "" if pair[0] in missing else None if size is None else converted(size, pair[1])

        flows = together(rows.column(flow), times).map(convert)
        other &= flows.where(lambda cell: cell is not None)
        rows = rows.with_cells(flow, other, flows.map(lambda cell: "" if cell is None else cell))
        columns.table.rows = rows.with_cells(column, other, stations.map(firsts.__getitem__))
        report.warn("units_converted.rows", rows.lines[other].tolist())


def _described(
    stations: Coded[Cell], kinds: Coded[_Meaning | None], report: Report
) -> dict[Cell, str]:
    """Where a station's flows are of several kinds, the least like a peak speaks for them."""
    found: defaultdict[Cell, dict[_Meaning, None]] = defaultdict(dict)
    for station, kind in together(stations, kinds).firsts():
        if kind and kind.description:
            found[station][kind] = None
    for own in found.values():
        statistics = {statistic_in(kind.description) for kind in own} - {""}
        if len(statistics) > 1 or (len(own) > 1 and any(k.quantity == "other" for k in own)):
            names = listed([quoted(kind.description) for kind in own])
            report.caution("mixed_flows", kinds=names)
            break
    return {
        station: min((kind.description for kind in own), key=_likeness_to_peaks)
        for station, own in found.items()
    }


def _telling_columns(columns: Columns) -> list[int]:
    if columns.are_ours:  # A record may be of sea levels, and must come back as it went out.
        return []
    for column in columns.all("type"):
        cells = columns.table.rows.column(column).present()
        said = {words(cell) for cell in cells if cell != ""}
        named = {text for text in said if _KIND_OF_ROW.fullmatch(text)}
        if len(named) > 1 or (named and named == said and not named <= {"maximum", "max"}):
            columns.roles[column] = "statistic"
    columns.index()
    return columns.all("parameter", "statistic", "units")


def _meaning(columns: Columns, telling: list[int], cells: tuple[Cell, ...]) -> _Meaning:
    found, said = set(), []
    for column, cell in zip(telling, cells, strict=True):
        role = columns.roles[column]
        if not is_missing(cell):
            text = (columns.layout and columns.layout.meaning(role, cell)) or text_of(cell)
            found.add(quantity_in(text) or "other" * (role == "parameter"))
            said += [text] * (role != "units")
    # Other things have a flow's unit too, such as a flow with the tide filtered out.
    order = ("level", "other", "flow") if columns.layout else ("level", "flow", "other")
    return _Meaning(next((own for own in order if own in found), ""), " ".join(said))


def _likeness_to_peaks(description: str) -> int:
    return ("minimum", "mean", "daily_maximum", "", "peak").index(statistic_in(description))


def _unused_kinds(
    columns: Columns,
    labels: Coded[Cell],
    kinds: Coded[_Meaning | None],
    wanted: set[str],
    options: ReadOptions,
) -> dict[tuple[Cell, _Meaning | None], str]:
    """Why a station's rows of one kind go. Flows of two kinds are rivals if their years meet."""
    when = next(iter(columns.all(*WHEN)), None)
    years: defaultdict[Cell, defaultdict[_Meaning, set[int]]] = defaultdict(
        lambda: defaultdict(set)
    )
    rivals = len([*filter(None, kinds.present())]) > 1
    dated = whens_of(columns.table.rows.column(when if rivals else None)).years
    for label, kind, year in together(labels, kinds, dated).firsts():
        if kind:
            years[label][kind].add(year)
    preferred = ("mean",) if options.duration_days else ("peak", "daily_maximum")
    unused: dict[tuple[Cell, _Meaning | None], str] = {}
    for label, own in years.items():
        worth = {
            kind: len(spanned) * (_PREFERENCE if statistic in preferred else 1)
            for kind, spanned in own.items()
            if kind.quantity in wanted
            and (statistic := statistic_in(kind.description)) != "minimum"
        }
        best = max(worth, key=worth.__getitem__, default=None)
        for kind, spanned in own.items():
            rival = (
                best is None or bool(columns.layout) or len(spanned & own[best]) > len(spanned) / 4
            )
            if kind.quantity == "level" and "level" not in wanted:
                unused[label, kind] = "it is a water level"
            elif statistic_in(kind.description) == "minimum":
                unused[label, kind] = "it is a minimum"
            elif kind not in worth and (rival or kind.quantity == "flow"):
                unused[label, kind] = f"{quoted(kind.description)} is not known to be a flow"
            elif best and rival and _differ(kind.description, best.description):
                used = quoted(best.description)
                unused[label, kind] = f"it is {quoted(kind.description)}, and {used} was used"
    return unused


def _differ(one: str, other: str) -> bool:
    return bool(one) and one != other and bool(statistic_in(one) or statistic_in(other))


def _no_flows(
    columns: Columns,
    telling: list[int],
    meanings: dict[tuple[Cell, ...], _Meaning],
    quantities: set[str],
) -> Exception:
    found = sorted({quoted(" ".join(map(text_of, key)).strip()) for key in meanings if any(key)})
    by = f"By {columns.called(telling)} ({listed(found, 3)})"
    if "level" in quantities and "flow" not in quantities:
        message = f"{by}, the file holds levels or rainfall, and no flows. Download the discharges."
        if not columns.layout:
            message += say(
                " To fit them all the same, give their unit: set {@units:m}, for example."
            )
        return refusal("levels_not_flows", message)
    return refusal("no_flows", f"{by}, no row holds a flow that could be a flood.")


def _keep_lone_stages(
    columns: Columns,
    labels: Coded[Cell],
    dropped: Array,
    levels: Array,
    telling: list[int],
) -> None:
    """A USGS peak that has only a stage was a flood of unknown size, and no quiet year."""
    year, flow = columns.first("water_year"), columns.series[0].flow
    if year is None or not columns.all("usgs_codes"):
        return
    rows = columns.table.rows
    keys = together(labels, rows.column(year).map(when_of))
    known = {*keys.take(~dropped).present()}
    gauged = {label for label, _ in known}
    lone = levels & keys.where(lambda key: key not in known and key[0] in gauged)
    dropped[lone] = False
    for column in telling if flow is None else (flow, *telling):
        columns.table.rows = columns.table.rows.with_cells(column, lone, rows.column(None))
