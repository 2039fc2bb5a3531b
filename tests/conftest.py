import gc
import os
import sys

import pytest
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

from tests.support.forks import preloading
from tests.support.server import Command, environment, server

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


# These have the longest files, which would leave the other cores idle if they came last.
_FIRST = ("api", "web", "worker", "store")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores, since some tests only wait."""
    return os.cpu_count() + 1


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.parent.name not in _FIRST)
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


def pytest_collection_finish():
    gc.freeze()  # Or every full collection would walk all that was imported.


@pytest.fixture(scope="session", autouse=True)
def _one_blas_thread():
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session", autouse=True)
def _forked_commands():
    if sys.platform != "linux":
        yield
        return
    with preloading(environment()) as Command.forks:
        yield


@pytest.fixture(scope="session")
def client(tmp_path_factory):
    """A running service with the example stations, shared by many tests: use your own ids."""
    with server(tmp_path_factory.mktemp("service"), "--examples") as service:
        yield service.client
