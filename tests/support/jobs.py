"""Sending jobs, and holding them at a gate of tests.support.rigged."""

import os
import uuid

import numpy as np
import psutil

from tests.support.rivers import ROOT
from tests.support.server import eventually

RIGGED = {
    "module": "tests.support.rigged",
    "PYTHONPATH": os.pathsep.join([str(ROOT / "service"), str(ROOT)]),
}


def record(seed=0, units=None, years=12):
    flows = np.random.default_rng(seed).gumbel(500, 100, years).round(1)
    return {"units": units, "observations": flows.tolist()}


def fit_request(seed=0, units=None):
    return {"distribution": "gumbel", "record": record(seed, units)}


def batch_request(count, last_units=None):
    sites = [{"id": f"{number:05}", "record": record(number)} for number in range(count)]
    sites[-1]["record"]["units"] = last_units
    return {"distribution": "gumbel", "return_periods": [100], "sites": sites}


def submit(client, kind, request):
    """The job's URL."""
    answer = client.post("/v1/jobs", json={"kind": kind, "request": request})
    assert answer.status_code == 202, answer.text
    return answer.headers["Location"]


def ended(client, url):
    return eventually(lambda: (job := client.get(url).json()).get("finished_at") and job)


def result(client, url):
    job = ended(client, url)
    assert (job["status"], job["progress"]) == ("successful", 1), job
    return client.get(f"{url}/result").json()


def held_at_its_last_part(client, gate):
    """Submits a batch of three parts. Gives it, its URL, and the process at the gate."""
    asked = batch_request(257, gate.units)
    url = submit(client, "batch", asked)
    process = gate.reached()
    eventually(lambda: client.get(url).json()["progress"] > 0.6)
    # Between steps it is the job engine that would meet an outage, and not the job.
    eventually((gate.folder / f"{url.rpartition('/')[2]}.last-part").exists)
    return asked, url, process


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Gate:
    """Closed at first. It holds the fit of any record that has its `units`."""

    def __init__(self, folder):
        self.folder = folder
        self._file = folder / uuid.uuid4().hex
        self._file.touch()
        self.units = f"gate:{self._file.name}"

    def reached(self):
        """Waits for the next process to arrive, and gives it."""
        mark = self._file.with_suffix(".reached")
        eventually(mark.exists)
        process = psutil.Process(int(mark.read_text()))
        mark.unlink()
        return process

    def open(self):
        self._file.unlink()
