"""Models on years of real rivers that they have not seen: python -m benchmarks.hindcast

Needs ../shared. Stations with a dry year are left out, since Bulletin 17C censors those.
"""

import argparse
import csv
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

import riada
from benchmarks.tables import print_table
from riada.formats.options import ReadOptions
from riada.formats.read import read_file

BULK = Path(__file__).parents[2] / "shared/data/bulk"
FILES = {"Midwest": "usgs_midwest_amax.csv", "Norway": "norway_amax.csv"}
MODELS = [
    *("lp3:ema", "gumbel", "gev:lmoments", "gev", "tcev", "sqrt_etmax"),
    *("recommended", "index_flood", "hierarchical"),
]
SHORT_LIST = ["lp3:ema", "hierarchical"]
STUDIES = {
    "Midwest": MODELS,
    "Norway": MODELS,
    "Norway with descriptors": SHORT_LIST,
    "Midwest and Norway as one region": SHORT_LIST,
}


def stations(name: str) -> list[dict[str, Any]]:
    found = read_file((BULK / FILES[name]).read_bytes(), ReadOptions()).stations
    wet = (own for own in found if all(flood.upper for flood in own.record.floods()))
    return [{"id": own.id, "record": own.record} for own in wet]


def norwegian_descriptors() -> dict[str, dict[str, float]]:
    with (BULK / "norway_stations.csv").open(encoding="utf-8") as file:
        return {
            row["station"]: {
                name.removeprefix("descriptor:"): float(cell)
                for name, cell in row.items()
                if cell and name not in ("station", "name")
            }
            for row in csv.DictReader(file)
        }


def study(title: str) -> list[list[str]]:
    threadpool_limits(1)
    sites = [site for name in FILES if name in title for site in stations(name)]
    if "descriptors" in title:
        known = norwegian_descriptors()
        sites = [site | {"descriptors": known.get(site["id"], {})} for site in sites]
    rows = []
    for model in riada.hindcast(sites, STUDIES[title]).models:
        *common, rare = model.scores
        ratio, score = (
            "{:.2f} ({:.2f} to {:.2f})".format(*(getattr(rare, name + end) for end in ends))
            for name in ("exceedance_ratio", "relative_score")
            for ends in [("", "_lower", "_upper")]
        )
        others = " / ".join(f"{row.exceedance_ratio:.2f}" for row in common)
        rows.append([title, model.label, others, ratio, score, str(model.refused)])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--processes", type=int)
    options = parser.parse_args()
    if not BULK.exists():
        print("The hindcast of real rivers needs ../shared, which is not here.")
        return
    header = ["rivers", "model", "ratio, 10 / 25 / 50 years", "100 years", "score", "refused"]
    with ProcessPoolExecutor(options.processes) as pool:
        print_table(header, (row for table in pool.map(study, STUDIES) for row in table))


if __name__ == "__main__":
    main()
