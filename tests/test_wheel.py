import subprocess
import sys
import zipfile

import httpx
import pytest

from tests.support.rivers import ROOT
from tests.support.server import environment, serving


@pytest.mark.slow
def test_the_wheel_serves_and_migrates_from_another_folder(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", str(tmp_path)]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    site = tmp_path / "site"
    with zipfile.ZipFile(next(tmp_path.glob("riada-*.whl"))) as wheel:
        wheel.extractall(site)
    where = [sys.executable, "-c", "import riada; print(riada.__file__)"]
    found = subprocess.check_output(where, cwd=tmp_path, env=environment(PYTHONPATH=str(site)))
    assert found.decode().startswith(str(site))
    with serving(tmp_path, "--examples", PYTHONPATH=str(site)) as url:
        request = {"station_id": "jucar", "distribution": "tcev"}
        assert httpx.post(f"{url}/v1/fits", json=request, timeout=60).status_code == 201
