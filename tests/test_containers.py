"""No image is built here. The files are read, and their commands run as plain processes."""

import json
import re
import shutil
import subprocess
import sys

import httpx
import pytest
import yaml

from riada.settings import Limits, Settings
from tests.support.databases import empty_database
from tests.support.jobs import batch_request, result, submit
from tests.support.rivers import ROOT
from tests.support.server import Command, free_port

COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
SERVICES = COMPOSE["services"]
_LINES = (ROOT / "Dockerfile").read_text().replace("\\\n", " ").splitlines()
INSTRUCTIONS = [line.split(None, 1) for line in _LINES if line and not line.startswith("#")]
LAST = dict(INSTRUCTIONS)
SECRETS = {"POSTGRES_PASSWORD": "p@ss/word", "RIADA_WRITE_KEYS": "write-0123456789abcdef"}


def settings_of(service, database_url, **given):
    """As Compose fills them in: `${NAME:?}` is required, and `${NAME:-}` is empty by default."""

    def value_of(match):
        values = SECRETS | given
        return values[match[1]] if match[2] == "?" else values.get(match[1], match[3])

    filled = {
        name: re.sub(r"\$\{(\w+):([-?])(.*?)\}", value_of, value)
        for name, value in SERVICES[service]["environment"].items()
    }
    return filled | {"RIADA_DATABASE_URL": database_url}


def documented(words):
    """The line of the manual's Docker commands that has these words."""
    manual = (ROOT / "docs/guide/operations.md").read_text("utf-8").replace("\\\n", " ")
    commands = "".join(re.findall(r"```sh\n(.*?)```", manual, re.DOTALL))
    [line] = [line for line in commands.splitlines() if words in line]
    return line


def on_loopback(words, port):
    return [word.replace("0.0.0.0", "127.0.0.1").replace("8000", str(port)) for word in words]


def is_healthy(port):
    python, *arguments = json.loads(LAST["HEALTHCHECK"].partition("CMD")[2])
    assert python == "python"
    check = subprocess.run([sys.executable, *on_loopback(arguments, port)], capture_output=True)
    return check.returncode == 0


def test_the_image_copies_only_what_exists_and_does_not_run_as_root():
    copied = {
        name
        for instruction, text in INSTRUCTIONS
        if instruction == "COPY" and not text.startswith("--from")
        for name in text.split()[:-1]
    }
    assert copied == set(re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE))
    assert all((ROOT / name).exists() for name in copied)
    assert int(LAST["USER"]) > 0


def test_compose_keeps_the_database_on_a_volume_and_publishes_only_the_api():
    assert SERVICES["database"]["volumes"][0].partition(":")[0] in COMPOSE["volumes"]
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["api"]


def test_compose_passes_on_every_setting():
    def names(*models):
        return {f"RIADA_{name.upper()}" for model in models for name in model.model_fields}

    def passed_on(service):
        filled = settings_of(service, "", **dict.fromkeys(names(Settings, Limits), "given"))
        return {name for name, value in filled.items() if value == "given"}

    # The stack has its own database, and always has keys.
    fixed = {"RIADA_DATABASE_URL", "RIADA_OPEN_TO_ANYONE", "RIADA_ALLOWED_HOSTS"}
    assert passed_on("api") == names(Settings, Limits) - fixed
    assert passed_on("worker") > names(Limits) | {"RIADA_POOL_SIZE", "RIADA_WORKER_TIMEOUT_SECONDS"}


@pytest.mark.skipif(not shutil.which("openssl"), reason="the manual's command needs openssl")
def test_the_documented_secrets_are_made_once_and_kept_private(tmp_path):
    def make():
        subprocess.run(["sh", "-c", documented("> .env")], cwd=tmp_path, check=True)
        return (tmp_path / ".env").read_text()

    assert re.fullmatch(r"POSTGRES_PASSWORD=\w{48}\nRIADA_WRITE_KEYS=\w{48}\n", first := make())
    assert make() == first
    assert (tmp_path / ".env").stat().st_mode & 0o077 == 0


@pytest.mark.slow
def test_the_image_run_alone_starts_with_the_documented_settings_and_not_without(tmp_path):
    command, port = json.loads(LAST["CMD"]), free_port()
    with Command(tmp_path, command, {}) as refused:
        assert refused.wait(120) == 1
    assert "RIADA_WRITE_KEYS" in refused.log.read_text()
    assert "--env-file .env" in documented("docker run")
    with Command(tmp_path, on_loopback(command, port), SECRETS) as alone:
        alone.wait_until(lambda: is_healthy(port))


@pytest.mark.slow
def test_the_commands_of_compose_make_a_working_service(tmp_path):
    port = free_port()
    assert json.loads(LAST["ENTRYPOINT"]) == ["riada"]
    assert json.loads(LAST["CMD"]) == [w for w in SERVICES["api"]["command"] if w != "--no-worker"]
    assert not is_healthy(port)

    def start(service, log, url):
        command = on_loopback(SERVICES[service]["command"], port)
        return Command(tmp_path, command, settings_of(service, url), log)

    key = {"X-API-Key": SECRETS["RIADA_WRITE_KEYS"]}
    with (
        empty_database("postgresql", tmp_path) as url,
        start("api", "api.log", url) as api,
        start("worker", "first.log", url) as first,
        start("worker", "second.log", url) as second,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=120) as client,
    ):
        api.wait_until(lambda: is_healthy(port))
        assert client.get("/v1/jobs").status_code == 401
        client.headers.update(key)
        api.wait_until(lambda: "riada_workers 2" in client.get("/metrics").text)
        jobs = [submit(client, "batch", batch_request(3)) for _ in range(8)]
        assert all(result(client, job)["failed_sites"] == 0 for job in jobs)
    assert len(first.events("Job started") + second.events("Job started")) == 8
    for process in (api, first, second):
        assert process.returncode == 0
        assert not any(secret in process.log.read_text() for secret in SECRETS.values())
