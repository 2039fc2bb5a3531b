"""Records for tests: the papers' rivers, and other people's data where it is present."""

import csv
import json
from collections import defaultdict
from functools import cache
from pathlib import Path

import pytest

from riada.analyses.fit.compute import fit
from riada.analyses.fit.request import FitRequest
from riada.records.examples import example_record

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"


def _systematic(record):
    end = record["periods"][0]["end"]
    return {"units": "m3/s", "observations": [o for o in record["observations"] if o["year"] > end]}


# Francés (1995), tables 6.1 to 6.5.
RIVERS = {name: example_record(name) for name in ("jucar", "turia", "segura")}
RIVERS |= {f"{name}_systematic": _systematic(record) for name, record in RIVERS.items()}
RIVERS["turia_long"] = RIVERS["turia_systematic"] | {
    "periods": [
        dict(type="threshold", start=1590, end=1944, threshold=2300, undated_exceedances=7),
    ]
}
# Campos-Aranda (2021), table 1.
_CAMPOS = json.loads((ROOT / "tests/data/campos_aranda_2021.json").read_text())
RIVERS |= {name: {"units": "m3/s", "observations": flows} for name, flows in _CAMPOS.items()}


def as_record(record):
    """A river's name, a list of observations, or a record."""
    if isinstance(record, str):
        return RIVERS[record]
    return record if isinstance(record, dict) else {"observations": list(record)}


def fitted(record, distribution="tcev", **options):
    request = {"record": as_record(record), "distribution": distribution, **options}
    return fit(FitRequest.model_validate(request))


def values(result):
    return [quantile.value for quantile in result.quantiles]


def codes(result):
    return [warning.code for warning in result.warnings]


def shared_file(name):
    """For tests marked `external`."""
    path = SHARED / name
    if not path.exists():
        pytest.skip(f"../shared/{name} is other people's data, and is not here")
    return path


@cache
def bulk_stations():
    stations = defaultdict(list)
    with shared_file("data/bulk/usgs_midwest_amax.csv").open() as file:
        for row in csv.DictReader(file):
            stations[row["station"]].append({"year": int(row["year"]), "value": float(row["flow"])})
    return dict(stations)
