import os
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

from .installation import Installation

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    # With no graphics card, Chromium would spend most of its time imitating one.
    "--disable-gpu",
]
ROLES = ("planner", "reviewer", "admin")
ACCOUNTS = f"""
from django.contrib.auth.hashers import make_password
from relweb.core.models import User
password = make_password("correct horse")
for role in {ROLES}:
    User.objects.create(username=role, password=password, **{{"is_" + role: True}})
"""
expect.set_options(timeout=30_000)


@contextmanager
def chromium():
    # The headless shell is the same browser without its windows, and a quarter quicker.
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if not path:
        pytest.skip("No Chromium on the PATH, so the browser tests are skipped")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def demo(browser, tmp_path_factory):
    """The demo of this checkout, or of the installed command in RELWEB_TEST_COMMAND."""
    installed = os.environ.get("RELWEB_TEST_COMMAND")
    folder = tmp_path_factory.mktemp("demo")
    if installed:
        installation = Installation(folder, [installed])
    else:
        installation = Installation(folder).migrated("demo")
    try:
        yield installation.serve("demo")
    finally:
        installation.stop()
    assert "Traceback" not in installation.log.read_text()


@pytest.fixture(scope="module")
def no_records(browser, tmp_path_factory):
    """An installation with only an account for each role. It is ready sooner than the demo."""
    installation = Installation(tmp_path_factory.mktemp("site")).migrated()
    try:
        installation.python(ACCOUNTS)
        installation.serve().passwords = dict.fromkeys(ROLES, "correct horse")
        yield installation
    finally:
        installation.stop()
    assert "Traceback" not in installation.log.read_text()


@pytest.fixture
def sign_in(browser, demo):
    """Gives a role's page. No page may log an error, or ask anything of another machine."""
    faults, contexts = [], []

    def open_page(role, width=1366):
        context = browser.new_context(
            base_url=demo.address, viewport={"width": width, "height": 800}
        )
        contexts.append(context)
        local = (demo.address, "data:", "blob:", "file:")
        context.on("request", lambda r: r.url.startswith(local) or faults.append(r.url))
        context.on("console", lambda m: m.type == "error" and faults.append(m.text))
        context.on("weberror", lambda error: faults.append(error.error))
        context.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page = context.new_page()
        page.set_default_timeout(30_000)
        page.goto("/")
        page.get_by_label("Username").fill(role)
        page.get_by_label("Password").fill(demo.passwords[role])
        page.keyboard.press("Enter")
        expect(page.get_by_role("heading", name="Fleet review")).to_be_visible()
        expect(page.get_by_text("Still being reviewed")).to_have_count(0)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults
