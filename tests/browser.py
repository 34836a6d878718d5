"""Fixtures that drive Chromium. `conftest.py` offers them to every test."""

import os
import shutil
from urllib.parse import urlsplit

import pytest

_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
_NAMES = ("chromium", "chromium-browser", "google-chrome")


@pytest.fixture(scope="module")
def chromium():
    """For a module, because Playwright keeps an event loop running, which other tests do not expect."""
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)
    if path is None:
        stop = pytest.fail if os.environ.get("SIMSOCCER_NEEDS_BROWSER") else pytest.skip
        stop("Chromium is not installed. Install it, or name it in CHROMIUM.")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield (browser := playwright.chromium.launch(executable_path=path, args=_QUIET))
        browser.close()


@pytest.fixture
def browse(chromium):
    """`browse(path or address, "#fragment", phone=False)` gives a Playwright page that has loaded it.

    The test fails if a page logs an error or a warning, or asks for anything but the files beside it or its
    own server. `page.requested` lists all that it has asked for.
    """
    contexts, problems = [], []

    def visit(where, fragment="", *, phone=False):
        address = where if isinstance(where, str) else where.resolve().as_uri()
        size = {"width": 390, "height": 844} if phone else {"width": 1280, "height": 800}
        contexts.append(context := chromium.new_context(viewport=size, is_mobile=phone, has_touch=phone))
        page, host = context.new_page(), urlsplit(address).netloc
        own = (f"http://{host}/", f"ws://{host}/") if host else (address.rpartition("/")[0] + "/",)
        page.set_default_timeout(20_000)
        page.requested = []

        def note(request):
            if not request.url.startswith(("data:", "blob:", "about:")):
                page.requested.append(request.url)
                if not request.url.startswith(own):
                    problems.append(f"a request left the page: {request.url}")

        page.on("request", note)
        page.on("websocket", note)
        page.on("pageerror", lambda error: problems.append(f"{error.message}\n{error.stack}"))
        page.on("console", lambda said: said.type in ("error", "warning") and problems.append(said.text))
        page.on("dialog", lambda dialog: (problems.append(f"a dialog: {dialog.message}"), dialog.dismiss()))
        page.goto(address + fragment)
        return page

    yield visit
    for context in contexts:
        context.close()
    assert not problems, "\n".join(problems)
