from contextlib import closing

import pytest

from riada.store.store import Store
from tests.support.databases import KINDS, empty_database


@pytest.fixture(params=KINDS)
def database_url(request, tmp_path):
    with empty_database(request.param, tmp_path) as url:
        yield url


@pytest.fixture
def any_store(database_url):
    with closing(Store(database_url)) as store:
        yield store
