import json
import shutil
import zipfile

import pytest

from tests import services
from tests.helpers import DATA

from .installation import Installation
from .team import need_postgres

RELEASES = sorted((DATA / "releases").glob("*.zip"))
OPEN_EVERYTHING = """
from django.test import Client
from django.apps import apps
from relweb.core.models import User
client = Client(SERVER_NAME="localhost")
client.force_login(User.objects.get(username="admin"), "django.contrib.auth.backends.ModelBackend")
models = [model for model in apps.get_models() if hasattr(model, "get_absolute_url")]
pages = [row.get_absolute_url() for model in models for row in model.objects.order_by("pk")[:8]]
pages += ["/", "/spares/", "/due/", "/audit/", "/control-points/"]
pages += ["/proposals/1/evidence/", "/imports/1/original/"]
print(sorted({client.get(page).status_code for page in pages}))
"""


def contents(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def tables(path):
    """Each table's rows, by column name."""
    files = contents(path)
    return {
        name: [
            dict(zip(table["columns"], json.loads(line), strict=True))
            for line in files[f"tables/{name}.jsonl"].splitlines()
        ]
        for name, table in json.loads(files["manifest.json"])["tables"].items()
    }


def unpacked(release, folder):
    """An installation whose data folder is as that release left it."""
    shutil.unpack_archive(release, folder / "stored")
    shutil.copytree(folder / "stored" / "data", folder / "old" / "data")
    return Installation(folder / "old"), folder / "stored" / "backup.zip"


def assert_whole(site, backup):
    site.run("backup", site.folder / "now.zip")
    now = tables(site.folder / "now.zip")
    for name, rows in tables(backup).items():
        assert len(now[name]) == len(rows), name
        assert all(old.items() <= new.items() for old, new in zip(rows, now[name], strict=True)), (
            name
        )
    assert {n for n in contents(backup) if "uploads/" in n} <= set(
        contents(site.folder / "now.zip")
    )
    assert json.loads(site.run("lives", "P-100", "--json"))["lives"][0]["upper"] == 400
    assert site.python(OPEN_EVERYTHING) == "[200]"


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_a_released_data_folder_opens_whole(release, tmp_path):
    assert_whole(*unpacked(release, tmp_path))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_a_released_backup_restores_whole_but_only_into_an_empty_installation(release, tmp_path):
    backup, site = unpacked(release, tmp_path)[1], Installation(tmp_path / "new")
    site.migrated().run("restore", backup)
    assert_whole(site, backup)
    assert "not empty" in site.run("restore", backup, status=2)


@pytest.fixture(scope="module")
def postgres():
    need_postgres()
    server = services.Postgres()
    yield server
    server.close()


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
@pytest.mark.long
def test_a_released_backup_restores_from_standard_input_into_postgresql(
    release, postgres, tmp_path
):
    """It is loaded at the release's own schema and then migrated, as an installation would be."""
    backup = unpacked(release, tmp_path)[1]
    database = postgres.create(f"release_{release.stem.replace('.', '_')}")
    site = Installation(tmp_path / "team", DATABASE_URL=database)
    with backup.open("rb") as file:
        site.run("restore", "-", stdin=file)
    assert_whole(site, backup)
    (tmp_path / "more.csv").write_text(
        "date,event,aircraft,part,serial,tsn\n2020-01-01,install,Z,NEW,1,0"
    )
    assert json.loads(site.run("import", tmp_path / "more.csv", "--json"))["accepted"] == 1


def test_a_damaged_or_newer_backup_restores_nothing(tmp_path):
    files, site = contents(unpacked(RELEASES[-1], tmp_path)[1]), Installation(tmp_path / "new")
    newer = json.loads(files["manifest.json"])
    newer["migrations"].append(["fleet", "9999_future"])
    events = files["tables/fleet_event.jsonl"]
    for change, message in (
        (
            {"tables/fleet_event.jsonl": events[: events.rindex(b"\n", 0, -1) + 1]},
            "rows are missing",
        ),
        ({"manifest.json": json.dumps(newer)}, "newer Relweb"),
    ):
        with zipfile.ZipFile(tmp_path / "bad.zip", "w") as archive:
            for name, data in (files | change).items():
                archive.writestr(name, data)
        assert message in site.run("restore", tmp_path / "bad.zip", status=2)
        assert site.sql("SELECT count(*) FROM core_user") == [(0,)]


def test_an_older_database_is_backed_up_before_it_is_migrated_and_that_backup_restores(tmp_path):
    site, other = Installation(tmp_path / "old"), Installation(tmp_path / "new")
    site.run("manage", "migrate", "core")
    site.python("from relweb.core.models import User; User.objects.create_user('early')")
    site.run("import", DATA / "six-pumps.csv")
    (backup,) = (site.folder / "data" / "backups").iterdir()
    assert "fleet_event" not in tables(backup)
    other.run("restore", backup)
    assert other.sql("SELECT username FROM core_user") == [("early",)]
    assert other.sql("SELECT count(*) FROM fleet_grade") == [(3,)]
