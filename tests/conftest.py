import gc
import sys

import httpx
import pytest
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

from tests.support.forks import preloaded
from tests.support.server import Command, environment, serving

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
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
    with preloaded(environment()) as Command.forks:
        yield


@pytest.fixture(scope="session")
def client(tmp_path_factory):
    """A running service with the example stations, shared by many tests: use your own ids."""
    with (
        serving(tmp_path_factory.mktemp("service"), "--examples") as url,
        httpx.Client(base_url=url, timeout=120) as session,
    ):
        yield session
