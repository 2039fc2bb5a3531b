"""How long imports take, as multiples of a plain `csv` loop that parses dates and numbers.

Times are of the CPU. With --memory, the peak memory of `riada import` on a series of 200 MB.
"""

import argparse
import csv
import gzip
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.tables import print_table
from riada.application import saving as merging
from riada.application.files import import_document
from riada.callers import ANYONE
from riada.formats.options import ReadOptions
from riada.formats.read import File
from riada.formats.stations.merge import MergeOptions
from riada.store.store import Store

A_YEAR = 35_064
START, STEP = datetime(1980, 10, 1), timedelta(minutes=15)


class Saving(NamedTuple):
    heading: str
    #: From a row's number, time and flow.
    row: Callable[[int, datetime, float], str]
    encoding: str = "utf-8"
    newline: str = "\n"


def with_comma(flow: float) -> str:
    return f"{flow:.3f}".replace(".", ",")


def with_faults(number: int, moment: datetime, flow: float) -> str:
    if number % 50_000 == 25_000:
        return "# The logger was replaced."
    cell = {3: "", 400: "-9999", 700: "Ice"}.get(number % 1000, f"{flow:.3f}")
    return f"{moment},{cell},{'E' if number % 97 == 0 else 'A'}"


ISO = Saving("time,flow", lambda _, t, q: f"{t},{q:.3f}")
SAVINGS = {
    "ISO dates": ISO,
    "every digit of a float": Saving("time,flow", lambda _, t, q: f"{t},{q!r}"),
    "semicolons, day first, cp1252": Saving(
        "Fecha;Caudal (m³/s)", lambda _, t, q: f"{t:%d/%m/%Y %H:%M};{with_comma(q)}", "cp1252"
    ),
    "date and time apart": Saving(
        "date,time,flow", lambda _, t, q: f"{t:%m/%d/%Y,%H:%M},{q:.2f}", newline="\r\n"
    ),
    "year, month, day, hour, minute": Saving(
        "year,month,day,hour,minute,flow", lambda _, t, q: f"{t:%Y,%m,%d,%H,%M},{q:.2f}"
    ),
    "quotes, time zones, BOM, CRLF": Saving(
        '"time","flow"',
        lambda _, t, q: f'"{t.isoformat()}+01:00","{q:.3f}"',
        "utf-8-sig",
        "\r\n",
    ),
    "flags, gaps and comments": Saving("time,flow,flag", with_faults),
    "four stations in turn": Saving(
        "station,time,flow", lambda n, _, q: f"G{n % 4},{START + n // 4 * STEP},{q:.3f}"
    ),
    "spaces": Saving("time flow", lambda _, t, q: f"{t.isoformat()} {q:.3f}"),
    "USGS RDB": Saving(
        "agency_cd\tsite_no\tdatetime\ttz_cd\t69928_00060\t69928_00060_cd\n"
        "5s\t15s\t20d\t6s\t14n\t10s",
        lambda _, t, q: f"USGS\t01646500\t{t:%Y-%m-%d %H:%M}\tEST\t{q:.1f}\tA",
    ),
    "ZRXP": Saving(
        "#SANR1|*|CNAMEQ|*|CUNITm3/s|*|\n#LAYOUT(timestamp,value,status)|*|",
        lambda _, t, q: f"{t:%Y%m%d%H%M%S} {q:.3f} 40",
    ),
    "eHYD": Saving(
        "HZB-Nummer: ;1\nEinheit: ;m³/s\nWerte:",
        lambda _, t, q: f"{t:%d.%m.%Y %H:%M:%S}; {with_comma(q)}",
        "cp1252",
    ),
}
TAKEN: dict[str, dict[str, Any]] = {
    "7-day volumes": {"duration_days": 7},
    "peaks": {"peaks_per_year": 3},
}


def river(years: int) -> Iterator[float]:
    """Floods that recede over days, with a gauge's noise."""
    rng = np.random.default_rng(18)
    for _ in range(years):
        storms = rng.lognormal(4, 1, A_YEAR) * (rng.random(A_YEAR) < 0.001)
        flows = 0.5 + np.convolve(storms, np.exp(-np.arange(3000) / 400))[:A_YEAR]
        yield from (flows * rng.lognormal(0, 0.01, A_YEAR)).tolist()


def save(path: Path, saving: Saving, flows: Iterable[float], most_bytes: float = np.inf) -> Path:
    with path.open("w", encoding=saving.encoding, newline=saving.newline) as file:
        size = file.write(saving.heading + "\n")
        for number, flow in enumerate(flows):
            line = saving.row(number, START + number * STEP, flow) + "\n"
            if (size := size + len(line)) > most_bytes:
                break
            file.write(line)
    return path


def plain_loop(path: Path, parse: Callable[[str], object] = datetime.fromisoformat) -> None:
    whens, flows = [], []
    with path.open(newline="") as file:
        rows = csv.reader(file)
        next(rows)
        for row in rows:
            whens.append(parse(row[-2]))
            flows.append(float(row[-1]))


def imported(path: Path, **options: Any) -> None:
    """Into a new store, as the service does it."""
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Store(f"sqlite:///{folder}/riada.db")) as store,
    ):
        found = import_document([File(path.name, path)], None, ReadOptions(**options), True)
        merging.Saving(store, found.sent, MergeOptions()).save(ANYONE)


def seconds(work: Callable[[], None]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def compared(name: str, work: Callable[[], None], loop: Callable[[], None]) -> list[str]:
    """They take turns, so that both meet the same machine."""
    ours, plain = np.min([(seconds(work), seconds(loop)) for _ in range(2)], axis=0)
    return [name, f"{ours:.2f}", f"{plain:.2f}", f"{ours / plain:.1f}x"]


def timings(folder: Path) -> Iterator[list[str]]:
    flows = [*river(20)]
    iso = save(folder / "iso.csv", ISO, flows)
    loop = partial(plain_loop, iso)
    for name, saving in SAVINGS.items():
        yield compared(name, partial(imported, save(folder / "series.csv", saving, flows)), loop)
    yield compared("gzip", partial(imported, packed(iso)), loop)
    for name, options in TAKEN.items():
        yield compared(name, partial(imported, iso, **options), loop)
    daily = np.random.default_rng(18).lognormal(3, 1, (20 * 365, 200))
    lines = (
        f"{START.date() + timedelta(n)}," + ",".join(f"{flow:.2f}" for flow in row)
        for n, row in enumerate(daily)
    )
    heading = ",".join(["date", *(f"G{n}" for n in range(200))])
    (wide := folder / "wide.csv").write_text("\n".join([heading, *lines]))
    yield compared("200 stations as columns, daily", partial(imported, wide), loop)
    maxima = np.random.default_rng(18).lognormal(5, 0.6, (10_000, 50))
    rows = (f"S{n:05},{1970 + year},{flow:.1f}\n" for (n, year), flow in np.ndenumerate(maxima))
    (stations := folder / "stations.csv").write_text("station,year,flow\n" + "".join(rows))
    loop = partial(plain_loop, stations, int)
    yield compared("10,000 stations of 50 years", partial(imported, stations), loop)


def packed(path: Path) -> Path:
    with path.open("rb") as plain, gzip.open(f"{path}.gz", "wb", compresslevel=3) as target:
        shutil.copyfileobj(plain, target)
    return Path(f"{path}.gz")


def memory(folder: Path) -> Iterator[list[str]]:
    """Linux only: it takes the peak to be in kilobytes."""
    small = save(folder / "small.csv", ISO, river(3))
    large = save(folder / "large.csv", ISO, river(250), 200_000_000)
    riada = Path(sys.executable).with_name("riada")
    for name, *arguments in (
        ("3 years", small),
        ("200 MB", large),
        ("200 MB as gzip", packed(large)),
        ("200 MB, 7-day volumes", large, "--duration-days=7"),
        ("200 MB, peaks", large, "--peaks-per-year=3"),
    ):
        command = [riada, "import", "--replace-record", *arguments]
        settings = os.environ | {"RIADA_DATABASE_URL": f"sqlite:///{folder}/riada.db"}
        quiet = subprocess.DEVNULL
        process = subprocess.Popen(command, env=settings, stdout=quiet, stderr=quiet)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit(f"The import of {name} failed.")
        yield [name, f"{usage.ru_utime + usage.ru_stime:.1f}", f"{usage.ru_maxrss / 1000:,.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--memory", action="store_true")
    with tempfile.TemporaryDirectory() as folder:
        if parser.parse_args().memory:
            print_table(["15-minute flows", "seconds", "peak MB"], memory(Path(folder)))
        else:
            print("20 years of 15-minute flows. The loop always reads the file with ISO dates.")
            print_table(["import", "seconds", "the loop's", "ratio"], timings(Path(folder)))


if __name__ == "__main__":
    main()
