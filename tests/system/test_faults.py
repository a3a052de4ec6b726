"""Real processes, on one machine and as a team. Whatever breaks, no accepted record is lost or
doubled, every job ends done or visibly failed, and pages keep answering.
"""

import socket
import sqlite3
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from datetime import date
from itertools import count

import kombu
import pytest

from relweb.core.jobs import broker
from relweb.examples.simulated import SimulatedFleet, SimulatedPart, as_csv
from tests.services import wait_for

from .installation import BOUNDARY, Installation, form_data
from .team import COMPOSE, OURS, Team

pytestmark = pytest.mark.long

VARIABLES = {
    "DJANGO_SETTINGS_MODULE": "tests.system.faulty.settings",
    "RELWEB_JOB_SILENCE_LIMIT": "3",
    "RELWEB_JOB_TIME_LIMIT": "30",
}
SUBMIT = """
from relweb.core.jobs import broker, queueing
print(queueing.submit(queueing.draft({0!r}, {0!r}, queue={1!r}))[0].pk)
for _ in range({2}): broker.wake({1!r})
"""
STUDY = """
from analysis.studies.services import study_part
from fleet.models import Part
print(study_part(Part.objects.get(number={!r}), None).job_id)
"""
RACE = """
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier
from analysis.reviews.proposals import workflow
from analysis.reviews.models import Proposal
from analysis.studies.services import study_part
from relweb.core.errors import Refused
from relweb.core.models import User
from tests.helpers import worn_part
from tests.services import wait_for
author, *reviewers = (User.objects.create(username=n, is_superuser=True) for n in "abc")
study = study_part(worn_part(), author)
wait_for(lambda: study.refresh_from_db() or study.result, "the study")
values = {"interval": 300, "maintenance_ready": True, "supply_ready": True}
proposal, together = workflow.save(Proposal(study=study), author, values, True), Barrier(2)
def act(user, decision):
    together.wait()
    try:
        workflow.decide(proposal, user, decision, "Now", proposal.evidence.checksum)
    except Refused:
        return "refused"
    return "decided"
outcomes = sorted(ThreadPoolExecutor(2).map(act, reviewers, ["approve", "reject"]))
print(outcomes, proposal.steps.filter(action__in=["Approved", "Rejected"]).count())
"""
numbers = count()
both_modes = pytest.mark.parametrize("site", [Installation, Team], indirect=True, scope="module")
as_a_team = pytest.mark.parametrize("site", [Team], indirect=True, scope="module")


@pytest.fixture(scope="module")
def site(request, tmp_path_factory):
    installation = request.param(tmp_path_factory.mktemp("site"), **VARIABLES)
    try:
        installation.migrated().serve().make_token()
        yield installation
    finally:
        installation.stop()


@pytest.fixture(autouse=True)
def all_is_well_afterwards(site):
    yield
    jobs = []

    def settled():
        # One query serves both checks, as the scheduler may queue a review between two.
        jobs[:] = site.sql("SELECT state, kind, error FROM core_job WHERE state != 'done'")
        return not any(state in ("queued", "running") for state, _, _ in jobs)

    wait_for(settled, "every job")
    assert not [error for _, kind, error in jobs if kind not in ("crash", "hang")]
    assert [site.fetch(path)[0] for path in ("/health/", "/sign-in/", "/api/v1/verdicts")] == [
        200
    ] * 3


def new_log(aircraft=3):
    part = f"P{next(numbers)}"
    fleet = SimulatedFleet(
        [SimulatedPart(part, {"wear": (2, 300)}, 400)],
        aircraft,
        10,
        date(2024, 1, 1),
        prefix=f"{part}-",
    )
    return part, list(fleet.rows())


def stored(site, part):
    tails = f"SELECT id FROM fleet_aircraft WHERE tail LIKE '{part}-%'"
    parts = f"SELECT id FROM fleet_part WHERE number = '{part}'"
    return site.sql(
        f"SELECT count(*) FROM fleet_event WHERE part_id IN ({parts}) OR aircraft_id IN ({tails})"
    )[0][0]


def ended(site, job):
    wait_for(lambda: site.api(f"jobs/{job}").get("state") in ("done", "failed"), f"job {job}")
    return site.api(f"jobs/{job}")


def attempts(site, job):
    return site.sql(f"SELECT attempts FROM core_job WHERE id = {job}")[0][0]


def change_job(site, job, values):
    with closing(sqlite3.connect(site.folder / "data" / "relweb.sqlite3", timeout=60)) as database:
        database.execute(f"UPDATE core_job SET {values} WHERE id = {job}")
        database.commit()


@contextmanager
def held_at(site, function):
    gate = site.folder / "data" / function
    gate.with_suffix(".reached").unlink(missing_ok=True)
    gate.touch()
    try:
        yield gate.with_suffix(".reached").exists
    finally:
        gate.unlink()


def kill_workers(site):
    site.kill("celery")
    if isinstance(site, Team):
        wait_for(
            lambda: all(site.processes[name].poll() is not None for name in ("quick", "bulk")),
            "the end",
        )
        site.serve()


@both_modes
def test_a_worker_killed_mid_import_and_then_mid_fit(site):
    part, rows = new_log()
    with held_at(site, "records_changed") as reached:
        job = site.upload(as_csv(rows))["job"]
        wait_for(reached, "the import")
        assert site.fetch("/api/v1/parts", seconds=10)[0] == 200
        kill_workers(site)
        assert stored(site, part) == 0
    assert ended(site, job)["state"] == "done"
    assert (attempts(site, job), stored(site, part)) == (2, len(rows))

    with held_at(site, "fit_test"):
        job = int(site.python(STUDY.format(part)))
        wait_for(lambda: "Fitting" in site.api(f"jobs/{job}")["message"], "the fit")
        kill_workers(site)
    assert (ended(site, job)["state"], attempts(site, job)) == ("done", 2)
    assert site.sql(f"SELECT headline FROM studies_study WHERE job_id = {job}")[0][0]


@pytest.mark.parametrize("site", [Installation], indirect=True, scope="module")
def test_others_write_while_an_import_is_half_written_and_its_worker_is_then_killed(site):
    part, rows = new_log()
    shadows = "SELECT name FROM sqlite_master WHERE name GLOB 'shadow_*'"
    with held_at(site, "batch_written") as reached:
        job = site.upload(as_csv(rows))["job"]
        wait_for(reached, "the import")
        assert site.sql(shadows)
        assert ended(site, int(site.python(SUBMIT.format("mark", "bulk", 1))))["state"] == "done"
        assert part not in site.fetch("/api/v1/parts")[1].decode()
        # With the job's attempts used up, only the scheduler is left to clear up.
        change_job(site, job, "attempts = 9")
        kill_workers(site)
    wait_for(lambda: not site.sql(shadows), "the sweep")
    assert (ended(site, job)["state"], stored(site, part)) == ("failed", 0)
    change_job(site, job, "state = 'queued', error = ''")
    assert (ended(site, job)["state"], stored(site, part)) == ("done", len(rows))
    assert site.sql("PRAGMA integrity_check") == [("ok",)]
    assert site.sql("PRAGMA foreign_key_check") == []


@both_modes
def test_the_web_server_killed_mid_upload(site):
    part, rows = new_log(aircraft=20)
    body, before = form_data(as_csv(rows)), site.sql("SELECT count(*) FROM fleet_upload")
    head = (
        "POST /api/v1/imports HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Bearer "
        f"{site.token}\r\n"
        f"Content-Type: multipart/form-data; boundary={BOUNDARY}\r\nContent-Length: "
        f"{len(body)}\r\n\r\n"
    )
    # First the sender vanishes halfway, and then the server does.
    for server_dies in (False, True):
        with socket.create_connection(("127.0.0.1", site.port)) as connection:
            connection.sendall(head.encode() + body[: len(body) // 2])
            assert site.fetch("/health/")[0] == 200
            if server_dies:
                site.kill("gunicorn")
    if isinstance(site, Team):
        site.processes["web"].wait()
        site.serve()
    assert site.fetch("/health/")[0] == 200
    assert site.sql("SELECT count(*) FROM fleet_upload") == before
    ended(site, site.upload(as_csv(rows))["job"])
    assert stored(site, part) == len(rows)


@both_modes
def test_a_message_delivered_many_times_runs_its_job_once(site):
    job = int(site.python(SUBMIT.format("mark", "quick", 5)))
    assert (ended(site, job)["state"], attempts(site, job)) == ("done", 1)
    assert site.sql(
        f"SELECT count(*) FROM core_auditentry WHERE action = 'Marked' AND subject = '{job}'"
    ) == [(1,)]


@both_modes
def test_jobs_that_crash_or_never_end_fail_visibly_and_starve_nobody(site):
    hanging = [int(site.python(SUBMIT.format("hang", "bulk", 1))) for _ in range(2)]
    wait_for(lambda: all(site.api(f"jobs/{job}")["state"] == "running" for job in hanging), "both")
    assert ended(site, site.upload(as_csv(new_log()[1]))["job"])["state"] == "done"
    assert site.api(f"jobs/{hanging[1]}")["state"] == "running"
    crashing = int(site.python(SUBMIT.format("crash", "quick", 0)))
    assert "stopped 3 times" in ended(site, crashing)["error"]
    for job in hanging:
        assert "time limit" in ended(site, job)["error"]


@both_modes
def test_two_people_import_overlapping_files_at_once(site):
    part, rows = new_log(aircraft=60)
    halves = [as_csv(rows[: len(rows) * 2 // 3]), as_csv(rows[len(rows) // 3 :])]
    with ThreadPoolExecutor(2) as pool:
        uploads = list(pool.map(site.upload, halves))
    assert [ended(site, upload["job"])["state"] for upload in uploads] == ["done"] * 2
    assert sum(site.api(f"imports/{upload['id']}")["accepted"] for upload in uploads) == len(rows)
    assert stored(site, part) == len(rows)


@pytest.mark.parametrize("site", [Installation], indirect=True, scope="module")
def test_a_half_written_message_does_not_stop_the_worker(site):
    message = site.folder / "data" / "broker" / f"0_{uuid.uuid4()}.quick.msg"
    before = site.log.read_text().count("starting it again")
    message.touch()
    wait_for(lambda: not message.exists(), "the worker to take it")
    assert ended(site, int(site.python(SUBMIT.format("mark", "quick", 1))))["state"] == "done"
    assert site.log.read_text().count("starting it again") == before


@both_modes
def test_two_reviewers_acting_at_once_yield_one_decision(site):
    assert site.python(RACE) == "['decided', 'refused'] 1"


@as_a_team
@pytest.mark.parametrize(("harm", "mend"), [("stop", "start"), ("freeze", "thaw"), ("flush", None)])
def test_redis_fails_with_jobs_queued(site, harm, mend):
    logs = [new_log() for _ in range(2)]
    site.kill("celery")
    jobs = [site.upload(as_csv(logs[0][1]))["job"]]
    getattr(site.redis, harm)()
    jobs.append(site.upload(as_csv(logs[1][1]))["job"])
    assert site.fetch("/api/v1/parts", seconds=10)[0] == 200
    site.serve()
    if mend:
        getattr(site.redis, mend)()
    assert [ended(site, job)["state"] for job in jobs] == ["done"] * 2
    assert [stored(site, part) for part, _ in logs] == [len(rows) for _, rows in logs]


@as_a_team
def test_running_workers_find_redis_again_after_a_restart(site):
    site.redis.stop()
    job = site.upload(as_csv(new_log()[1]))["job"]
    site.redis.start()
    assert ended(site, job)["state"] == "done"


@as_a_team
def test_a_consumer_that_loses_redis_while_acknowledging_finds_out(site, settings):
    """The error is what makes Celery reconnect. Without it, the worker would wait for ever."""
    settings.REDIS_URL = site.redis.url
    url, options = broker._transport()
    with kombu.Connection(url, transport_options=options) as connection:
        queue = connection.SimpleQueue("spare")
        queue.consumer.qos(prefetch_count=1)
        queue.put("wake")
        message = queue.get(timeout=10)
        site.redis.stop()
        # A worker logs a failed acknowledgement and carries on.
        with suppress(*connection.connection_errors):
            message.ack()
        site.redis.start()
        with pytest.raises(connection.connection_errors):
            queue.get(timeout=10)


@as_a_team
def test_postgresql_restarted_mid_import(site):
    part, rows = new_log()
    with held_at(site, "records_changed") as reached:
        job = site.upload(as_csv(rows))["job"]
        wait_for(reached, "the import")
        site.postgres.stop()
    assert [site.fetch(path)[0] for path in ("/health/", "/api/v1/parts", "/sign-in/")] == [
        503,
        503,
        200,
    ]
    site.postgres.start()
    assert (ended(site, job)["state"], stored(site, part)) == ("done", len(rows))


@as_a_team
def test_the_compose_files_health_checks_pass(site):
    wait_for(lambda: b'"ok"' in site.fetch("/health/")[1], "every service")
    for name in OURS:
        assert site.run(*site.on_loopback(COMPOSE[name]["healthcheck"]["test"][1:])) == ""
