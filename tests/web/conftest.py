import shutil

import pytest

from tests.web.serving import PATIENCE, serving

QUIET = (
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
)


@pytest.fixture(scope="session")
def server():
    with serving("--limit", "file-bytes=2e6") as served:
        yield served


@pytest.fixture(scope="module")
def browser():
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if found is None:
        pytest.skip("there is no chromium on PATH")
    playwright = pytest.importorskip("playwright.sync_api")
    playwright.expect.set_options(timeout=1000 * PATIENCE)
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=found, args=QUIET)


@pytest.fixture
def page(browser):
    """A fresh profile. The test fails on a console error, or on a request to anywhere else."""
    context = browser.new_context(viewport={"width": 1440, "height": 1200})
    context.set_default_timeout(1000 * PATIENCE)
    errors, asked = [], []
    context.on("console", lambda said: said.type == "error" and errors.append(said.text))
    context.on("weberror", lambda thrown: errors.append(thrown.error))
    context.on("request", lambda request: asked.append(request.url))
    yield context.new_page()
    context.close()
    assert errors == []
    assert [url for url in asked if not url.startswith("http://127.0.0.1:")] == []
