import re

import pytest

from riada.api.assets import WEB
from riada.formats.options import ReadOptions


@pytest.mark.parametrize("path", ["/", "/docs"])
def test_the_policy_allows_no_inline_code_and_no_other_host(client, path):
    policy = client.get(path).headers["Content-Security-Policy"]
    sources = {source for rule in policy.split(";") for source in rule.split()[1:]}
    assert "default-src 'none'" in policy
    assert sources <= {"'none'", "'self'", "blob:", "data:"}


def test_an_unchanged_file_is_not_sent_again(client):
    first = client.get("/static/page/main.js")
    again = client.get("/static/page/main.js", headers={"If-None-Match": first.headers["ETag"]})
    assert (first.status_code, again.status_code) == (200, 304)


@pytest.mark.parametrize("name", ["absent.js", "..%2F..%2Fsettings.py", "%00"])
def test_only_the_pages_own_files_are_served(client, name):
    assert client.get(f"/static/page/{name}").json()["code"] == "not_found"


def test_every_option_that_settles_a_file_is_on_the_page():
    names = re.findall(r' name="(\w+)"', (WEB / "page/index.html").read_text("utf-8"))
    assert ReadOptions.model_fields.keys() - names == {"station_id", "longitude", "latitude"}
