"""Whatever one account with every role does, in any order, nothing loosens.

The oracle knows nothing of the gate. It reads the stored rows once the workers have caught up.
"""

from collections import Counter
from contextlib import ExitStack
from datetime import date
from math import inf

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule, run_state_machine_as_test

from analysis.reviews.models import ControlPoint, DueItem, PointInspection, Proposal, Verdict
from analysis.reviews.proposals.interval_changes import apply_due_changes
from analysis.studies.rows import Row
from fleet.administration import save_part
from fleet.control.effects import Effect
from fleet.importing import services
from fleet.models import Aircraft, Event, Grade, Part, Upload, WaitingChange
from relweb.core.accounts.tokens import issue_token
from relweb.core.models import AuditEntry
from tests.fleet.control.helpers import act, due_list, edit_part, send_table, two_parts
from tests.helpers import log, receive, study_of, work

one_of = st.sampled_from
PARTS = one_of(["P-100", "V-1"])
PICK = st.integers(0, 50)
PART_VALUES = {
    "unit": ["hours", "cycles", "days"],
    "task": ["inspection", "replacement", "restoring_inspection"],
    "interval": [1200, 500, ""],
    "first_interval": [2000, 100, ""],
    "limit": [5000, 1000, ""],
    "limit_kind": ["life", "interval", ""],
    "calendar_months": [60, 6, ""],
    "grade": [3, 1, ""],
    "duty": ["no_effect", "fuel"],
    "ladder": [""],
    "monthly_use": [5, 500, ""],
    "unscheduled_is_failure": ["on", False],
    "repair_keeps_age": ["on", False],
    "number": ["RENAMED"],
    "aliases": ["ALT", ""],
}
PART_CHANGES = one_of([(name, value) for name, some in PART_VALUES.items() for value in some])
TABLES = [
    *(("points", f"control point,L1,L2\nX1,{l1},{l2}") for l1 in (9000, 7000) for l2 in ("", 3000)),
    ("points", "control point,L1,L2\nX1,8000,2000\nX2,6000,1000"),
    *(("indices", f"aircraft,index\nA1,{a}\nA2,{b}") for a, b in ((0.1, 2), (2, 2), (1.5, 1))),
    ("indices", "aircraft,control point,from,to,index\nA1,X1,0,1000,0.5"),
    *(("exceedances", f"aircraft,hours,g,count\nbaseline,9,3,9\nA1,9,3,{n}") for n in (1, 30)),
]
FILES = [
    *(f"part number,use per month,grade\nV-1,{use},2" for use in (5, 500)),
    "part number,grade,interval,mandatory limit\nP-100,3,1200,9000\nV-1,2,600,700",
    "part number,life unit,task,interval\nV-1,cycles,inspection,600",
    "part number,calendar limit (years)\nP-100,5\nV-1,1",
    log("2022-07-30,reading,A1,,,,,,2600,,"),
    log("2021-10-01,remove,A2,1,P-100,002,,,3300,scheduled,"),
    log(
        "2022-08-01,remove,A2,1,P-100,006,,,3800,unscheduled,",
        "2022-08-01,install,A2,1,P-100,006,,0,3800,,",
    ),
]


def required():
    """Return figures of which none may rise."""
    figures = {}
    for part in Part.objects.filter(interval__isnull=False):
        figures |= {
            (part.pk, "interval"): part.interval,
            (part.pk, "first"): part.first_interval or part.interval,
            (part.pk, "limit"): part.limit or inf,
            (part.pk, "life limit"): part.life_limit or inf,
            (part.pk, "calendar"): part.calendar_months or inf,
            (part.pk, "may fail"): 1 - part.grade.target if part.grade else 1,
            (part.pk, "unjudged"): part.ladder is None,
            (part.pk, "lenient on removals"): not part.unscheduled_is_failure,
            (part.pk, "lenient on repairs"): not part.repair_keeps_age,
            (part.pk, part.task, part.unit): 0,
        }
        figures |= {(part.pk, n): 0 for n in (part.number, *(a.number for a in part.aliases.all()))}
    for point in ControlPoint.objects.all():
        figures[point.code, "L1"] = point.l1
        figures[point.code, "L1 - L2"] = point.l1 - point.l2 if point.l2 else inf
    return figures


def calendar_dates():
    """Return each serial's calendar limit, and whether it is still flagged as unsure."""
    items = DueItem.objects.exclude(calendar_due=None)
    return {item.serial_id: (item.calendar_due, item.calendar_start_known) for item in items}


def records():
    events = Event.objects.filter(voided=False).values_list("pk", "serial", "aircraft", "part")
    done = PointInspection.objects.values_list("pk", "aircraft")
    return {*events, *((-pk, None, aircraft, None) for pk, aircraft in done)}


class OneAccount(RuleBasedStateMachine):
    def __init__(self, user, parts):
        super().__init__()
        self.user, self.client, self.parts = user, user.client, parts
        self.api = Client(headers={"Authorization": f"Bearer {issue_token(user, 'test')}"})
        self.last, self.dates = self.state(), calendar_dates()
        self.failed = {pk: self.failures(pk) for pk in Part.objects.values_list("pk", flat=True)}
        self.undo = ExitStack()
        self.undo.enter_context(transaction.atomic())

    def teardown(self):
        transaction.set_rollback(True)
        self.undo.close()

    def state(self):
        return due_list(), required(), records(), AuditEntry.objects.count()

    def failures(self, part):
        """Return the failures that the part's latest review counts, by serial."""
        study = Verdict.objects.get(part=part).study
        rows = map(Row._make, study.lives)
        return Counter(row.serial for row in rows if row.upper is not None and not row.left_out)

    def check(self):
        self.check_what_is_due()
        for part, once in self.failed.items():
            now = self.failures(part)
            shown = Verdict.objects.get(part=part).study.result["made_better"]["entries"]
            assert set(once - now) <= {entry["serial"] for entry in shown}, "A failure is hidden"
            once |= now

    def check_what_is_due(self):
        was_due, was_required, had, entries = self.last
        due, now_required, has, entries_now = self.last = self.state()
        for key, figure in was_required.items():
            assert now_required.get(key, inf) <= figure, f"Loosened: {key}"
        changed = had ^ has
        assert not changed or entries_now > entries
        serials, aircraft = ({row[i] for row in changed} - {None} for i in (1, 2))
        had_dates, self.dates = self.dates, calendar_dates()
        for serial, (day, known) in had_dates.items():
            day_now, known_now = self.dates.get(serial, (date.max, True))
            assert serial in serials or (day_now <= day and known_now <= known), "Loosened"
        for key, (task, unit, remaining, expected) in was_due.items():
            serial, _, tail, *_ = key
            if serial in serials or tail in aircraft:
                continue
            assert key in due and due[key][:2] == (task, unit), f"Loosened: {key}"
            _, _, remaining_now, expected_now = due[key]
            if remaining is not None:
                assert remaining_now is not None and remaining_now <= remaining + 1e-6, "Loosened"
                if expected and remaining_now > 0:
                    assert (expected_now or date.max) <= expected, f"Loosened: {key}"

    def pick(self, rows, number):
        rows = list(rows.order_by("pk"))
        return rows[number % len(rows)] if rows else None

    @rule(number=PARTS, changes=st.lists(PART_CHANGES, min_size=1, max_size=3))
    def edit_a_part(self, number, changes):
        changes = dict(changes)
        if "unit" in changes:
            changes["ladder"] = ""
        edit_part(self.user, self.parts[number], **changes, reason="In a hurry")
        self.check()

    @rule(number=PARTS, change=PART_CHANGES, reason=one_of(["In a hurry", ""]))
    def edit_one_field(self, number, change, reason):
        edit_part(self.user, self.parts[number], **dict([change]), reason=reason)
        self.check()

    @rule(grade=one_of([2, 1, 3]), share=one_of([0.6, 0.99, 0.9999]))
    def edit_a_grade(self, grade, share):
        pk = Grade.objects.get(number=grade).pk
        self.client.post(f"/grades/{pk}/", {"name": "G", "target": share, "reason": "Policy"})
        self.check()

    @rule(number=PARTS, rungs=one_of(["600, 9000", "50"]), unit=one_of(["hours", "cycles"]))
    def edit_a_ladder(self, number, rungs, unit):
        data = {"name": number, "unit": unit, "rungs": rungs}
        self.client.post(f"/ladders/{self.parts[number].ladder_id}/", data)
        self.check()

    @rule(table=one_of(TABLES))
    def import_a_table(self, table):
        send_table(self.user, *table, tails="A1, A2")
        self.check()

    @rule(text=one_of(FILES), way=one_of(["page", "api", "command line"]))
    def import_a_file(self, text, way):
        file = SimpleUploadedFile("file.csv", text.encode())
        if way == "api":
            self.api.post("/api/v1/imports", {"file": file, "replace": True, "skip_bad_rows": True})
        elif way == "page":
            page = self.client.post("/imports/new/", {"file": file}).url
            work(review=False)
            self.client.post(f"{page}act/", {"accept": "", "skip": "on", "replace": "on"})
        else:
            services.import_now(receive(text), skip_bad_rows=True, replace=True)
        self.check()

    @rule(number=PICK, what=one_of(["void a failure", "void", "undo", "inspect"]))
    def change_the_records(self, number, what):
        standing = Event.objects.filter(voided=False)
        if what == "void a failure":
            what, standing = "void", standing.filter(reason="failure")
        if what == "void" and (event := self.pick(standing, number)):
            self.client.post(f"/events/{event.pk}/void/", {"reason": "Wrong"})
        if what == "undo" and (upload := self.pick(Upload.objects.filter(state="stored"), number)):
            self.client.post(f"/imports/{upload.pk}/undo/", {"reason": "Wrong"})
        if what == "inspect":
            point, one = ControlPoint.objects.first(), Aircraft.objects.get(tail="A2")
            done = {"aircraft": one.pk, "point": point.pk, "date": "2022-06-30", "hours": 3750}
            self.client.post("/control-points/inspections/new/", done)
        self.check()

    @rule(withdraw=st.booleans())
    def try_to_approve_what_waits(self, withdraw):
        for change in WaitingChange.objects.filter(state="waiting"):
            for button in ("approve", "sign", "withdraw" if withdraw else "approve"):
                act(self.user, change, button)
        self.check()

    @rule(number=PARTS)
    def propose_and_try_to_approve(self, number):
        if not Proposal.objects.exists():
            study = study_of(self.parts[number], self.user, family="exponential")
            ready = {"maintenance_ready": True, "supply_ready": True, "justification": "Trust me"}
            data = {"interval": 1200.0, "submit": "", **ready}
            self.client.post(f"/studies/{study.pk}/propose/", data)
        for proposal in Proposal.objects.filter(state="submitted"):
            data = {
                "decision": "approve",
                "comment": "OK",
                "checksum": proposal.evidence.checksum,
            }
            self.client.post(proposal.get_absolute_url(), data)
        apply_due_changes()
        self.check()


@pytest.fixture
def run(admin):
    parts = {part.number: part for part in two_parts()}
    save_part(None, parts["P-100"].pk, {"calendar_months": 24}, reason="From the manual")
    send_table(admin, "points", "control point,L1,L2\nX1,8000,3000", tails="A1, A2")
    work()

    def run_machine():
        options = settings(
            max_examples=max(8, settings().max_examples // 5),
            stateful_step_count=12,
            phases=[Phase.generate],
            report_multiple_bugs=False,
        )
        run_state_machine_as_test(lambda: OneAccount(admin, parts), settings=options)

    return run_machine


def test_one_account_never_puts_a_task_off(run):
    run()


def test_the_oracle_sees_a_loosening_when_the_gate_is_off(run, monkeypatch):
    monkeypatch.setattr(Effect, "loosens", False)
    with pytest.raises(AssertionError, match="Loosened"):
        run()
