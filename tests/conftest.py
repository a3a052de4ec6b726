import gc
import json
import os

import pytest
from django.test import Client
from hypothesis import settings

from analysis.engine import candidates
from analysis.engine.diagnosis.goodness import fit_test
from relweb import cli

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.register_profile(
    "thorough", deadline=None, database=None, max_examples=1000, derandomize=False
)
settings.load_profile("seeded")
# At the default threshold, looking for garbage takes a twentieth of the run.
gc.set_threshold(50_000)
SLOWEST = ("tests/system/", "tests/core/test_routes.py", "tests/fleet/control/")
FIT_TESTS = {}


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """CI has everything that a test can need, so there a skip is a failure."""
    report = yield
    if report.skipped and os.environ.get("RELWEB_TEST_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"Skipped in CI: {report.longrepr}"
    return report


@pytest.hookimpl(tryfirst=True)
def pytest_collection_finish(session):
    """Start the slowest files first, so that no process is left to finish one alone."""
    session.items.sort(key=lambda item: not item.nodeid.startswith(SLOWEST))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark the tests that use the test database, so that CI can repeat them on PostgreSQL."""
    for item in items:
        by_fixture = {"db", "transactional_db"} & set(item.fixturenames)
        if by_fixture or item.get_closest_marker("django_db"):
            item.add_marker(pytest.mark.database)


def pytest_terminal_summary(terminalreporter, config):
    if config.option.markexpr == "not long":
        terminalreporter.line("The long system tests were left out. Run them with -m long.")


@pytest.fixture(autouse=True)
def no_broker(monkeypatch):
    """In-process tests run their jobs with `helpers.work`; tests/system has the real workers."""
    monkeypatch.setattr("relweb.core.jobs.broker.wake", lambda *args: True)


@pytest.fixture(autouse=True)
def each_fit_tested_once(request, monkeypatch):
    """Many of the application's tests study the same lives, and the seeded bootstrap is slow."""

    def remembered(fit, scheme, seed):
        lives, curve = fit.lives, fit.distribution
        arrays = curve.theta, lives.entry, lives.lower, lives.upper, lives.count
        key = repr(curve), fit.estimated, seed, *(array.tobytes() for array in arrays)
        if key not in FIT_TESTS:
            FIT_TESTS[key] = fit_test(fit, scheme, seed)
        return FIT_TESTS[key]

    if request.node.get_closest_marker("database"):
        monkeypatch.setattr(candidates, "fit_test", remembered)


@pytest.fixture
def account(db, django_user_model):
    def make(name, *roles):
        flags = {f"is_{role}": True for role in roles}
        user = django_user_model.objects.create_user(name, password="correct horse", **flags)
        user.client = Client()
        user.client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        return user

    return make


@pytest.fixture
def planner(account):
    return account("planner", "planner")


@pytest.fixture
def reviewer(account):
    return account("reviewer", "reviewer")


@pytest.fixture
def admin(account):
    return account("admin", "planner", "reviewer", "admin")


@pytest.fixture
def command(capsys):
    """Runs `relweb ... --json` in this process. Gives its JSON, or its error if it exits 2."""

    def run(*words, refused=False):
        status = cli.run([*map(str, words), "--json"])
        out, error = capsys.readouterr()
        assert status == (2 if refused else 0), error
        if refused:
            assert not out
        return error if refused else json.loads(out)

    return run
