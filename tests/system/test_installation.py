import json
import re
import socket
import stat
import sys
import tomllib
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from relweb.time_zone import time_zone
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


def documented_settings():
    """Each variable in the manual's table of settings, with its default."""
    manual = (ROOT / "docs" / "deployment.md").read_text()
    return dict(re.findall(r"^\| `([A-Z_]+)` \| (.*?) \|", manual, re.MULTILINE))


def test_the_manual_lists_every_setting():
    source = (ROOT / "relweb" / "settings.py").read_text()
    read = set(re.findall(r'env\.\w+\("([A-Z_]+)"', source))
    assert set(documented_settings()) == read | {"RELWEB_DATA_DIR"}


@pytest.mark.parametrize("service", OURS)
def test_compose_passes_on_every_documented_setting(service):
    passed, documented = dict(COMPOSE[service]["environment"]), documented_settings()
    assert set(passed) == set(documented)
    assert passed.pop("RELWEB_DATA_DIR") == "/data"
    for name, value in passed.items():
        default = re.fullmatch(rf"\$\{{{name}:-(.*)\}}", value)[1]
        if documented[name].isdigit():
            assert default == documented[name]


@pytest.mark.parametrize(
    ("variables", "zone"),
    [
        ({"TZ": "Pacific/Kiritimati"}, "Pacific/Kiritimati"),
        ({"TZ": "Asia/Seoul", "RELWEB_TIME_ZONE": "Pacific/Pago_Pago"}, "Pacific/Pago_Pago"),
        ({"TZ": "IST-5:30", "RELWEB_TIME_ZONE": ""}, "Etc/GMT-6"),
    ],
)
def test_one_machine_keeps_its_own_time_zone_unless_told_otherwise(site, variables, zone):
    site.environment |= variables
    site.program = [sys.executable, "-c"]
    assert site.run("from relweb import settings; print(settings.TIME_ZONE)").strip() == zone


def test_a_team_has_utc_unless_told_otherwise():
    assert time_zone("", one_machine=False) == "UTC"


def test_this_mornings_record_is_no_future_date_in_the_far_east(site):
    site.migrated().environment["TZ"] = "Pacific/Kiritimati"
    today = datetime.now(ZoneInfo("Pacific/Kiritimati")).date()
    log = site.folder / "log.csv"
    log.write_text(f"date,event,aircraft,part,serial,tsn\n{today},install,A1,P,1,0")
    assert json.loads(site.run("import", log, "--json"))["accepted"] == 1
    site.environment["RELWEB_TIME_ZONE"] = "Seoul"
    assert "such as Asia/Seoul" in site.run("import", log, status=2)
