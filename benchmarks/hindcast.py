"""Models on years of real rivers that they have not seen: python -m benchmarks.hindcast

Needs ../shared. The two large sets leave out stations with a dry year.
"""

import argparse
import csv
import json
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

import riada
from benchmarks.tables import print_table
from riada.analyses.record import Record
from riada.formats.options import ReadOptions
from riada.formats.read import read_file
from riada.frequency.record import covers

BULK = Path(__file__).parents[2] / "shared/data/bulk"
FILES = {"Midwest": "usgs_midwest_amax.csv", "Norway": "norway_amax.csv"}
MODELS = [
    *("lp3:ema", "gumbel", "gev:lmoments", "gev", "tcev", "sqrt_etmax"),
    *("recommended", "index_flood", "hierarchical"),
]
SHORT_LIST = ["lp3:ema", "hierarchical"]
BY_POPULATION = [{"by_population": True, "distribution": name} for name in ("average", "gumbel")]
STUDIES: dict[str, list[Any]] = {
    "Midwest": MODELS,
    "Norway": MODELS,
    "Norway with descriptors": SHORT_LIST,
    "Midwest and Norway as one region": SHORT_LIST,
    "rain and snow": ["recommended", "gumbel", *BY_POPULATION],
    "other rivers": ["lp3:ema", "recommended", "hierarchical"],
}
# Published records from several countries. They played no part in choosing the estimates.
OTHER_RECORDS = (
    "jucar_systematic", "turia_systematic", "segura_systematic", "beargrass", "santa_cruz",
    "huites", "la_cuna", "st_marys", "kamp", "moose", "orestimba", "back_creek", "arkansas",
    "santa_cruz_arizona", "american", "hunter", "wimmera", "rhone", "suwanee", "etowah",
)  # fmt: skip
OTHER_FILES = (
    "australia_AMS.csv", "17002.AM", "congaree_peak.txt", "01594440_patuxent.txt",
    "08167000_2008_format.txt",
)  # fmt: skip


def stations(name: str) -> list[dict[str, Any]]:
    found = read_file((BULK / FILES[name]).read_bytes(), ReadOptions()).stations
    wet = (own for own in found if all(flood.upper for flood in own.record.floods()))
    return [{"id": own.id, "record": own.record} for own in wet]


def rain_and_snow() -> list[dict[str, Any]]:
    """Norway's stations that have enough floods of both causes in every fold."""
    labels = {"population_column": "rain_fraction", "population_split": "snow,0.67,rain"}
    found = read_file((BULK / FILES["Norway"]).read_bytes(), ReadOptions.model_validate(labels))
    sites = []
    for own in found.stations:
        folds = (flood.year % 3 for flood in own.record.floods())
        counts = Counter(zip(folds, own.record.labels(), strict=True))
        if all(counts[fold, cause] >= 6 for fold in range(3) for cause in ("rain", "snow")):
            sites.append({"id": own.id, "record": own.record})
    return sites


def other_rivers() -> list[dict[str, Any]]:
    """Their exact gauged flows alone, like those of the two large sets."""
    published = json.loads((BULK.parents[1] / "reference/records.json").read_text("utf-8"))
    records = {name: Record(**published[name]) for name in OTHER_RECORDS}
    for name in OTHER_FILES:
        content = (BULK.parent / "files" / name).read_bytes()
        records[name] = read_file(content, ReadOptions()).stations[0].record
    return [{"id": name, "record": _gauged(record)} for name, record in records.items()]


def _gauged(record: Record) -> list[Any]:
    periods = [period.period() for period in record.periods]
    return [
        observation
        for observation, flood in zip(record.observations, record.floods(), strict=True)
        if flood.lower == flood.upper and not any(covers(own, flood.year) for own in periods)
    ]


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
    if title == "rain and snow":
        sites = rain_and_snow()
    if "descriptors" in title:
        known = norwegian_descriptors()
        sites = [site | {"descriptors": known.get(site["id"], {})} for site in sites]
    rows, least = [], 12 if sites else 10
    for model in riada.hindcast(
        sites or other_rivers(), STUDIES[title], min_training_years=least
    ).models:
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
