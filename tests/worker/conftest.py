import pytest

from tests.support.databases import empty_database


@pytest.fixture
def postgresql(tmp_path):
    with empty_database("postgresql", tmp_path) as url:
        yield url
