import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.server import server

# The shell builds no window for each page.
_BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
_QUIET = (
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
)
_PATIENCE_MS = 120_000


# Not for the session: Playwright keeps an event loop running, which stops asyncio.run elsewhere.
@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, _BROWSERS)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("There is no chromium on PATH")
    expect.set_options(timeout=_PATIENCE_MS)
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=path, args=_QUIET) as chromium,
    ):
        yield chromium


@pytest.fixture
def visit(browser):
    """Opens a page. The test fails if that leaves `home` and `also`, breaks its policy, or throws."""
    troubles = []
    with browser.new_context() as context:
        context.set_default_timeout(_PATIENCE_MS)

        def open_page(home, path="", also=()):
            def stop(route):
                troubles.append(f"asked for {route.request.url}")
                route.abort()

            def note(message):
                if "Content Security Policy" in message.text:
                    troubles.append(message.text)

            page = context.new_page()
            page.route(lambda url: not url.startswith((home, *also)), stop)
            page.on("console", note)
            page.on("pageerror", lambda error: troubles.append(str(error)))
            page.goto(home + path)
            return page

        yield open_page
    assert troubles == []


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    """A service for each file, since the page merges what is dropped with what is stored."""
    with server(tmp_path_factory.mktemp("page"), "--examples") as service:
        yield service.client


@pytest.fixture
def home(client):
    return f"{str(client.base_url).rstrip('/')}/"


@pytest.fixture
def page(visit, home):
    return visit(home)
