"""Rows that hold a flow and nothing new, and so need not be read one by one."""

from itertools import repeat

import numpy as np

from riada.formats.cells.coded import Coded, changes, paired, selection
from riada.formats.cells.dates import LATEST_YEAR, WaterYears
from riada.formats.cells.grid import Cell
from riada.formats.cells.missing import MissingMarks
from riada.formats.cells.numbers import Kind
from riada.formats.cells.whens import Whens
from riada.formats.draft import Peak
from riada.formats.tables.columns import Columns
from riada.formats.tables.entries import QUALIFIERS
from riada.formats.tables.sites import SITE_ROLES
from riada.formats.writers.station_table import OF_WATER_YEAR
from riada.frequency.arrays import Array

ABOUT_STATIONS = (*SITE_ROLES, *OF_WATER_YEAR, "units", "cautions", "downstream", "flow_kind")


def routine_rows(columns: Columns, stations: Coded[Cell], dated: Array) -> Array:
    """Dated rows below another, whose station and what they say of it have come before."""
    routine = dated & ~changes(dated)
    if columns.are_ours and columns.all("cautions"):  # Their order matters.
        return np.zeros_like(routine)
    rows = selection(dated)
    numbers, codes = np.arange(dated.size, dtype=np.int32)[rows], stations.codes[rows]
    for column in (None, *columns.all(*ABOUT_STATIONS)):
        said = codes if column is None else columns.table.rows.column(column).codes[rows]
        starts = np.flatnonzero(changes(codes) | changes(said))
        firsts = np.unique(paired(codes[starts], said[starts]), return_index=True)[1]
        routine[numbers[starts[firsts]]] = False
    return np.asarray(routine)


def bare_flows(columns: Columns, flow: int | None, whens: Whens, missing: MissingMarks) -> Array:
    """Each row's flood where that is a plain number in a plain year, and else NaN."""
    if columns.layout or columns.all(*QUALIFIERS, "start"):
        return np.full(len(whens), np.nan)
    in_a_year = whens.known & whens.each(lambda w: (w.kind != "span") & (w.year <= LATEST_YEAR))
    return np.where(in_a_year, missing.plain_flows(columns.table.rows.column(flow)), np.nan)


def exact_peaks(
    lines: Array,
    years: Whens,
    water_years: WaterYears,
    flows: Array,
    days: Whens,
    labels: Coded[str],
) -> list[Peak]:
    named = years.each(water_years.of).tolist()
    kind: Kind = "exact"
    peaks = [*map(Peak, lines.tolist(), named, repeat(kind), zip(flows.tolist(), strict=True))]
    if days.known.any() or any(labels.present()):
        for peak, day, label in zip(peaks, days, labels, strict=True):
            peak.when, peak.population = day, label or None
    return peaks
