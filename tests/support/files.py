"""Reading small files in tests."""

from datetime import date, timedelta

import pytest

from riada.core.errors import AnalysisError
from riada.formats.options import ReadOptions
from riada.formats.read import File, read_any, read_file


def read(content, **options):
    return read_file(
        content.encode() if isinstance(content, str) else content, ReadOptions(**options)
    )


def read_files(files, options):
    return read_any([File(*file) for file in files], options)


def refusal(content, **options):
    with pytest.raises(AnalysisError) as caught:
        read(content, **options)
    return caught.value


def only(content, **options):
    [station] = read(content, **options).stations
    return station


def flows(station):
    """Year to flow, or to bounds as a table writes them; a list if there are no years."""
    observations = station.record.observations
    if all(isinstance(o, float) for o in observations):
        return observations
    return {o.year: _written(o) for o in observations}


def _written(o):
    if o.type == "exact":
        return o.value
    if o.type == "interval":
        return f"{o.lower:g}-{o.upper:g}"
    return f"<{o.upper:g}" if o.type == "upper_bound" else f">{o.lower:g}"


def periods(station):
    return [(p.start, p.end, p.threshold) for p in station.record.periods]


def warned(imported):
    """Code to lines."""
    found = {}
    for warning in imported.warnings:
        found[warning.code] = sorted(found.get(warning.code, []) + warning.lines)
    return found


def cautions(station):
    """Code to years."""
    found = {}
    for caution in station.record.cautions:
        found[caution.code] = sorted(found.get(caution.code, []) + caution.years)
    return found


def days(first, last):
    start, end = date.fromisoformat(first), date.fromisoformat(last)
    return [start + timedelta(count) for count in range((end - start).days + 1)]


def daily_csv(series):
    """From a mapping of day, or time, to flow."""
    return "date,flow\n" + "".join(f"{when},{flow}\n" for when, flow in series.items())
