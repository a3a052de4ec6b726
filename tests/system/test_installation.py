import re
import socket
import stat
import subprocess
import sys
import tomllib
import zipfile

import pytest

from tests import ROOT
from tests.helpers import EXAMPLES

from .installation import Installation
from .team import COMPOSE, OURS


@pytest.fixture
def site(tmp_path):
    installation = Installation(tmp_path)
    yield installation
    installation.stop()


def test_an_empty_installation_has_no_default_secret_and_ctrl_c_leaves_nothing(site):
    site.serve()
    link = re.search(r"/setup/\S+", site.log.read_text())[0]
    assert (site.fetch(link)[0], site.fetch("/setup/guess/")[0]) == (200, 404)
    assert site.sql("SELECT count(*) FROM core_user") == [(0,)]
    assert stat.S_IMODE((site.folder / "data" / "secret-key").stat().st_mode) == 0o600
    assert "already running" in site.run("serve", "--port", 0, status=2)
    assert sum("celery" in process.cmdline() for process in site.family()) >= 2
    assert site.stop() == []


def test_a_busy_port_gets_a_clear_message(site):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Port {port} is already in use" in site.run("--port", port, status=2)


def test_a_life_table_needs_no_database(site):
    assert "shape 1.443" in site.run("analyze", EXAMPLES / "f5-fuel-pump.csv")
    assert not (site.folder / "data").exists()


def test_manage_py_finds_nothing_wrong_behind_tls_and_no_missing_migration(site):
    site.environment["RELWEB_URL"] = "https://relweb.example"
    site.program = [sys.executable, str(ROOT / "manage.py")]
    assert "no issues" in site.run("check", "--deploy", "--fail-level", "WARNING")
    assert "No changes" in site.run("makemigrations", "--check", "--dry-run")


def test_the_wheel_runs_the_demo_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "unpacked")
        assert (
            "relweb = relweb.cli:main"
            in wheel.read(next(n for n in wheel.namelist() if "entry_points" in n)).decode()
        )
    site = Installation(tmp_path / "site", PYTHONPATH=str(tmp_path / "unpacked"))
    try:
        site.serve("demo")
        assert list(site.passwords) == ["planner", "reviewer", "admin"]
        assert b"Sign in" in site.fetch("/")[1]
        for name in ("relweb.css", "plotly/plotly.min.js", "ninja/swagger-ui-bundle.js"):
            assert site.fetch(f"/static/{name}")[0] == 200
    finally:
        site.stop()


def test_requirements_pin_everything_that_the_project_declares():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    pinned = re.findall(r"^(\S+)==", (ROOT / "requirements.txt").read_text().lower(), re.MULTILINE)
    assert {re.match(r"[\w-]+", line)[0].lower() for line in declared} <= set(pinned)


def test_the_container_files_are_whole_and_hold_no_secret():
    dockerfile = (ROOT / "Dockerfile").read_text()
    for sources in re.findall(r"^COPY (.+) \S+$", dockerfile, re.MULTILINE):
        assert all((ROOT / source).exists() for source in sources.split())
    assert re.findall(r"^USER (\S+)", dockerfile, re.MULTILINE) == ["relweb"]
    assert all("healthcheck" in service and "restart" in service for service in COMPOSE.values())
    assert COMPOSE["postgres"]["environment"]["POSTGRES_PASSWORD"].startswith(
        "${POSTGRES_PASSWORD:?"
    )
    assert [name for name, service in COMPOSE.items() if "ports" in service] == ["web"]
    assert all(COMPOSE[name]["volumes"] == ["data:/data"] for name in OURS)
