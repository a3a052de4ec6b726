"""Every route as every role and as a stranger, with markup and formulas in every text."""

import csv
import io
import re
import tomllib

import openpyxl
import pytest
from django.db import transaction
from django.test import Client
from django.urls import get_resolver, reverse

from analysis.forecasts import services as forecasts
from analysis.reviews.models import ControlPoint, PointInspection, Proposal
from analysis.reviews.proposals import workflow
from analysis.reviews.schedule import control_points
from analysis.reviews.schedule.control_import import import_table
from fleet import entries
from fleet.importing.layouts.base import Record
from fleet.models import Aircraft, Event, Grade, Profile
from relweb.core.accounts.tokens import issue_token
from relweb.core.models import AuditEntry, Job
from relweb.examples.simulated import as_csv
from tests.core.routes import AREAS
from tests.helpers import EXAMPLES, set_up, store, study_of, work, worn_part

EVIL = '=1+1<x-evil a="b">\'{{7*7}}'
# Who may GET or POST each route. A route that is not listed fails the test.
ROUTES = {
    "planner reviewer admin reader": """
        home due grading-queue part part-serial part-monitoring proposals proposal
        proposal-report control control-inspections studies study study-query study-lives
        study-json forecasts forecast forecast-toml forecast-progress uploads upload
        upload-original upload-bad-rows example parts standards aircraft-list aircraft serials
        engines engine
        serial events event search quality profile password job-progress audit terms sign-out
        import-profiles import-profile past-imports
    """,
    "planner": """
        study-new study-again study-exclude study-upload study-part study-adopt study-forecast
        study-backtest forecast-new forecast-load forecast-copy proposal-new proposal-edit
        proposal-refresh
    """,
    "planner admin": """
        upload-new upload-act upload-undo event-new event-correct event-void control-import
        control-inspect control-void job-retry job-cancel forecast-retry forecast-cancel
        proposal-withdraw token-revoke import-profile-rename import-profile-delete upload-again
    """,
    "admin": """
        part-new part-edit part-suggestion grade-new grade ladder-new ladder accounts
        account-new account account-password jobs
    """,
}
ALLOWED = {name: set(roles.split()) for roles, names in ROUTES.items() for name in names.split()}
# Pages that anyone reads, but that only some may post to.
POSTED_BY = {"proposal": {"reviewer"}, "study": {"planner"}}
PUBLIC = {"sign-in", "setup", "health", "sign-out"}
LISTS = (
    "home due parts aircraft-list aircraft serials events uploads quality part "
    "studies study-lives proposals "
)
LISTS += "engines engine forecasts control control-inspections audit jobs accounts import-profiles"
for area in AREAS:
    for roles, names in area.ROUTES.items():
        ALLOWED |= {name: set(roles.split()) for name in names.split()}
    POSTED_BY |= getattr(area, "POSTED_BY", {})
    LISTS += " " + getattr(area, "LISTS", "")


@pytest.fixture
def people(account):
    roles = {"planner": ["planner"], "reviewer": ["reviewer"], "admin": ["admin"], "reader": []}
    return {name: account(name, *own) for name, own in roles.items()}


@pytest.fixture
def addresses(people):
    planner = people["planner"]
    planner.first_name = EVIL
    planner.save()
    part = worn_part(EVIL, name=EVIL, system=EVIL, note=EVIL)
    rows = [
        ["2020-01-01", event, EVIL, EVIL, EVIL, EVIL, 0, "", 5, "failure", EVIL, EVIL]
        for event in ("install", "remove", EVIL)
    ]
    rows += [["2021-01-01", "install", EVIL, EVIL, EVIL, EVIL, "", "", 9, "", "", EVIL]]
    upload = store(as_csv(rows), skip=True, profile=EVIL, name=f'{EVIL}\r\nX-Evil: "1".csv')
    set_up(EVIL)
    import_table(EVIL, f"control point\tL1\n{EVIL}\t9000".encode(), "points", None, tails=[EVIL])
    aircraft, event = Aircraft.objects.get(tail=EVIL), Event.objects.get(mode=EVIL, kind="remove")
    fitted = Record(
        "install", event.date, EVIL, f"{EVIL}2", EVIL, tsn=0, engine=EVIL, engine_hours=1
    )
    on_engine = entries.enter(planner, fitted)
    inspection = PointInspection(
        aircraft=aircraft, point=ControlPoint.objects.get(), date=event.date, hours=5, note=EVIL
    )
    control_points.record_inspection(inspection, planner)
    study = study_of(part, planner, exclusions={"00001#1": EVIL})
    texts = {
        "justification": EVIL,
        "support_note": EVIL,
        "maintenance_ready": True,
        "supply_ready": True,
    }
    proposal = workflow.save(
        Proposal(study=study), planner, {"interval": 300, **texts}, submit=True
    )
    spec = tomllib.loads((EXAMPLES / "yf26.toml").read_text()) | {
        "name": EVIL,
        "unit": EVIL[:20],
        "runs": 20,
    }
    spec["modes"][0]["name"] = spec["units"][0]["name"] = EVIL
    forecast = forecasts.from_spec(spec, planner)
    issue_token(planner, EVIL)
    work()
    keys = {
        "upload": upload,
        "import": Profile.objects.get(),
        "part": part,
        "study": study,
        "proposal": proposal,
        "forecast": forecast,
        "aircraft": aircraft,
        "engine": on_engine.engine,
        "serial": event.serial,
        "event": event,
        "grade": Grade.objects.first(),
        "ladder": part.ladder,
        "account": planner,
        "token": planner.tokens.get(),
        "job": Job.objects.first(),
        "control": inspection,
    }
    special = {
        "example": "log-template.csv",
        "event-new": "remove",
        "setup": "key",
        "study-upload": upload.pk,
    }
    special |= {"study-part": part.pk, "proposal-new": study.pk}
    for area in AREAS:
        special |= area.arguments(people, part, EVIL)
    work()
    found = {}
    for name, patterns in get_resolver().reverse_dict.items():
        if isinstance(name, str):
            takes = patterns[0][0][1]
            found[name] = reverse(
                name, args=[special.get(name) or keys[name.split("-")[0]].pk] if takes else []
            )
    return found


def attempt(client, method, address):
    """A request whose effects are undone, so that the next meets the same state."""
    with transaction.atomic():
        response = getattr(client, method)(address)
        transaction.set_rollback(True)
    return response


def test_every_route_as_every_role_and_as_a_stranger(people, addresses):
    assert set(addresses) == set(ALLOWED) | PUBLIC
    assert Client().get("/admin/").status_code == 404
    # These pages keep their slow screens, which every undone request would work out again.
    for name in ("part-causes", "study-causes"):
        people["reader"].client.get(addresses[name])
    wrong = []
    for name, address in addresses.items():
        for method in ("get", "post") if name not in PUBLIC else ():
            if not getattr(attempt(Client(), method, address), "url", "").startswith("/sign-in/"):
                wrong.append((name, method, "stranger"))
            allowed = POSTED_BY.get(name, ALLOWED[name]) if method == "post" else ALLOWED[name]
            for role, user in people.items():
                status = attempt(user.client, method, address).status_code
                if status >= 500 or (status != 405 and (status == 403) == (role in allowed)):
                    wrong.append((name, method, role, status))
    assert not wrong


def test_no_page_changes_a_record_by_being_read(account, addresses):
    client, before = (
        account("all", "planner", "reviewer", "admin").client,
        AuditEntry.objects.count(),
    )
    for address in addresses.values():
        client.get(address)
    assert AuditEntry.objects.count() == before


def test_markup_stays_text_in_every_page_and_header(people, addresses):
    seen = 0
    for name, address in addresses.items():
        for role in ("planner", "admin"):
            response = people[role].client.get(address, {"q": EVIL[:12], "life": EVIL})
            assert "X-Evil" not in response and "default-src" in response["Content-Security-Policy"]
            assert not re.search(r"[<\r\n]", response.get("Content-Disposition", ""))
            if "html" in response["Content-Type"]:
                assert "<x-evil" not in response.text, name
                seen += "&lt;x-evil" in response.text
    assert seen > 70


def test_formulas_stay_text_in_every_export_and_every_list_sorts(people, addresses):
    client = people["admin"].client
    for name in LISTS.split():
        rows = list(
            csv.reader(
                io.StringIO(client.get(addresses[name], {"export": "csv"}).getvalue().decode())
            )
        )
        assert len(rows) > 1, name
        assert not [cell for row in rows for cell in row if cell.startswith("=")], name
        sheet = openpyxl.load_workbook(
            io.BytesIO(client.get(addresses[name], {"export": "xlsx"}).getvalue())
        ).active
        cells = [cell for row in sheet for cell in row]
        assert sheet.max_row == len(rows) and not [
            cell for cell in cells if cell.data_type == "f"
        ], name
        assert any(EVIL[:12] in str(cell.value) for cell in cells), name
        for header in client.get(addresses[name]).context["list"]["headers"]:
            query = {"sort": f"-{header['sort']}", "page": "x"}
            assert client.get(addresses[name], query).context["list"]["rows"], (name, query)
