import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from analysis.reviews.models import ControlPoint, DueItem
from analysis.reviews.verdicts.inbox import waiting_for
from fleet.administration import save_grade, save_part, save_parts
from fleet.control import part_rules
from fleet.models import Grade, Ladder, Part, WaitingChange
from relweb.core.accounts.tokens import issue_token
from relweb.core.errors import Refused
from relweb.core.models import Notice, User
from tests.fleet.control.helpers import act, due_list, edit_part, send_table, two_parts
from tests.helpers import log, preview, set_up, store, work

SLOW_USE = "part number,use per month,grade\nV-1,5,2"


@pytest.fixture
def pump(db):
    return two_parts()[0]


@pytest.fixture
def asked(pump, admin, reviewer):
    edit_part(admin, pump, task="inspection", reason="Service bulletin 7")
    return WaitingChange.objects.get()


def stored(part, name):
    return getattr(Part.objects.get(pk=part.pk), name)


def test_every_field_of_a_part_is_classified():
    names = {field.name for field in Part._meta.get_fields() if field.concrete}
    assert names == part_rules.FREE | set(part_rules.RULES)
    assert not part_rules.FREE & set(part_rules.RULES)


def test_a_change_that_makes_only_a_spare_younger_waits(admin):
    store(
        log(
            "2020-01-01,install,A1,1,P-100,S,0,,0,,",
            "2020-06-01,remove,A1,1,P-100,S,,,500,no fault found,",
        )
    )
    part = set_up("P-100")
    edit_part(admin, part, unscheduled_is_failure="on", reason="New rule")
    assert not Part.objects.get().unscheduled_is_failure
    assert ["P-100 S", "age as a spare", "500 h", "0 h", True, False] in (
        WaitingChange.objects.get().effect
    )


def test_a_field_that_nobody_classified_waits(pump, admin, monkeypatch):
    monkeypatch.setattr(part_rules, "FREE", part_rules.FREE - {"quantity"})
    assert save_part(admin, pump.pk, {"quantity": 2}, reason="New").quantity is None


@pytest.mark.parametrize(
    "change",
    [
        {"unit": "cycles", "ladder": ""},
        {"task": "inspection"},
        {"limit": 3000},
        {"limit": ""},
        {"grade": 3},
        {"grade": ""},
        {"ladder": ""},
        {"number": "OLD"},
        # Serial 004 came off with no fault found at 200 h, and would start again at 0.
        {"unscheduled_is_failure": "on"},
    ],
)
def test_a_loosening_needs_a_reason_and_then_a_second_person(pump, admin, reviewer, change):
    before, row = due_list(), Part.objects.values().get(pk=pump.pk)
    assert "reason" in str(edit_part(admin, pump, **change).context["form"].errors)
    assert "not in force" in edit_part(admin, pump, **change, reason="Why not").text
    waiting = WaitingChange.objects.get()
    assert "another reviewer" in act(admin, waiting, "approve").text
    assert (due_list(), Part.objects.values().get(pk=pump.pk)) == (before, row)
    assert "It is in force" in act(reviewer, waiting, "approve").text
    assert Part.objects.values().get(pk=pump.pk) != row


@pytest.mark.parametrize(
    "change",
    [
        {"interval": 900},
        {"limit": 900, "interval": 900},
        {"grade": 1},
        {"repair_keeps_age": "on"},
        {"number": "NEW", "aliases": "P-100"},
        {"name": "Pump", "planned_cost": 5},
    ],
)
def test_a_tightening_takes_effect_at_once(pump, admin, change):
    assert "The part is saved" in edit_part(admin, pump, **change, reason="AD").text
    assert not WaitingChange.objects.exists()


def test_a_first_set_up_is_no_loosening(admin):
    store(log("2020-01-01,install,A1,1,N,1,0,,0,,"))
    values = {"unit": "cycles", "task": "inspection", "interval": 900, "grade": 3}
    assert "The part is saved" in edit_part(admin, Part.objects.get(), **values).text


def test_the_tightening_half_of_an_edit_is_made_and_the_page_says_so(pump, admin):
    page = edit_part(admin, pump, interval=900, limit=3000, reason="Both")
    assert (stored(pump, "interval"), stored(pump, "limit")) == (900, 2000)
    assert "took effect at once" in page.text and "add a reviewer" in page.text


def test_an_interval_typed_for_a_new_unit_waits_with_that_unit(pump, admin):
    edit_part(admin, pump, unit="cycles", ladder="", interval=400, reason="Cycles")
    assert (stored(pump, "interval"), stored(pump, "unit")) == (1000, "hours")


def test_the_reviewer_is_told_and_sees_each_unit(asked, admin, reviewer):
    link = asked.get_absolute_url()
    assert link in [to for _, to in waiting_for(reviewer)]
    assert link not in [to for _, to in waiting_for(admin)]
    assert [notice.user for notice in Notice.objects.filter(link=link)] == [reviewer]
    # On paper: 001 has 850 h of its 1,000, and 004 and 006 are fitted too.
    page = reviewer.client.get(link).text
    assert "3 tasks on the due list" in page and "Replace in 150 h" in page


def test_an_approval_is_bound_to_the_effect_that_was_seen(asked, pump, reviewer):
    seen = reviewer.client.get(asked.get_absolute_url()).context["review"].checksum
    store(log("2022-07-30,reading,A1,,,,,,2550,,"))
    assert "changed since you opened it" in act(reviewer, asked, "approve", checksum=seen).text
    assert stored(pump, "task") == "replacement"


def test_an_old_request_cannot_undo_a_later_directive(pump, admin, reviewer):
    edit_part(admin, pump, limit=3000, reason="Maker's letter")
    edit_part(admin, pump, limit=1500, reason="Directive")
    assert "cannot be approved" in act(reviewer, WaitingChange.objects.get(), "approve").text
    assert stored(pump, "limit") == 1500


@pytest.mark.parametrize("button", ["reject", "withdraw"])
def test_a_closed_change_cannot_be_approved(asked, pump, admin, planner, reviewer, button):
    seen = reviewer.client.get(asked.get_absolute_url()).context["review"].checksum
    assert act(planner, asked, button).status_code == 403
    act(reviewer if button == "reject" else admin, asked, button)
    assert "already been" in act(reviewer, asked, "approve", checksum=seen).text
    assert stored(pump, "task") == "replacement"


def test_an_approver_whose_account_the_author_had_in_hand_is_shown(asked, admin, reviewer):
    password = {"new_password1": "a long new phrase", "new_password2": "a long new phrase"}
    admin.client.post(f"/accounts/{reviewer.pk}/password/", password)
    backend = "django.contrib.auth.backends.ModelBackend"
    reviewer.client.force_login(User.objects.get(pk=reviewer.pk), backend)
    assert "admin reset the password of reviewer on" in act(reviewer, asked, "approve").text
    assert "reset the password" in WaitingChange.objects.get().ties


def test_a_lower_target_for_many_parts_waits_and_derives_no_ledger(
    admin, django_assert_max_num_queries
):
    grade = Grade.objects.get(number=2)
    Part.objects.bulk_create(Part(number=n, grade=grade, interval=9) for n in range(2000))
    grade.target = 0.9
    with django_assert_max_num_queries(60):
        waiting = save_grade(admin, grade, "Cheaper")
    assert "2,000 items" in waiting.summary
    assert Grade.objects.get(number=2).target == 0.9773


def test_of_many_parts_only_those_that_loosen_wait(pump, admin):
    valve = Part.objects.get(number="V-1")
    waiting = save_parts(admin, {pump.pk: {"limit": 3000}, valve.pk: {"limit": 3000}}, "Manual")
    assert [change.target for change in waiting] == [pump.pk]
    assert (stored(pump, "limit"), stored(valve, "limit")) == (2000, 3000)


def test_new_rungs_move_nothing_so_they_do_not_wait(pump, admin):
    admin.client.post(f"/ladders/{pump.ladder_id}/", {"name": "L", "unit": "hours", "rungs": "9"})
    assert Ladder.objects.get(name="L").rungs == [9]


def test_the_command_line_is_no_way_round(pump, admin, reviewer, command, tmp_path, monkeypatch):
    monkeypatch.setattr("relweb.commands.import_log.open_installation", lambda: None)
    (tmp_path / "parts.csv").write_text(SLOW_USE)
    before = due_list()
    first, again = (command("import", tmp_path / "parts.csv") for _ in range(2))
    waiting = WaitingChange.objects.get()
    assert first["waiting"] == again["waiting"] and first["waiting"][0]["id"] == waiting.pk
    assert "Nobody has given a reason" in act(admin, waiting, "approve").text
    act(admin, waiting, "sign")
    assert "another reviewer" in act(admin, waiting, "approve").text
    assert due_list() == before
    act(reviewer, waiting, "approve")
    assert Part.objects.get(number="V-1").monthly_use == 5


def test_the_api_and_the_imports_page_say_what_waits(pump, planner):
    api = Client(headers={"Authorization": f"Bearer {issue_token(planner, 'test')}"})
    file = SimpleUploadedFile("parts.csv", SLOW_USE.encode())
    pk = api.post("/api/v1/imports", {"file": file}).json()["id"]
    work()
    outcome = api.get(f"/api/v1/imports/{pk}").json()
    assert (outcome["state"], outcome["waiting"][0]["subject"]) == ("stored", "V-1")
    assert "held back" in planner.client.get(f"/imports/{pk}/").text
    assert Part.objects.get(number="V-1").monthly_use is None


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("indices", "aircraft,index\nA1,0.1"),
        ("indices", "aircraft,control point,index\nA1,X1,0.9"),
        ("indices", "aircraft,from,index\nA1,20000,0.1"),
        # A2 has no control point yet, but the index would hold for those that it gets.
        ("indices", "aircraft,index\nA2,0.1"),
        ("exceedances", "aircraft,hours,g,count\nbaseline,1000,3,100\nA1,1000,3,10"),
        ("points", "control point,L1,L2\nX1,9000,3000"),
        ("points", "control point,L1,L2\nX1,8000,4000"),
        ("points", "control point,L1,L2\nX1,8000,2000"),
        ("points", "control point,L1\nX1,8000"),
    ],
)
def test_a_table_that_puts_off_any_inspection_waits(pump, admin, reviewer, kind, text):
    assert "is stored" in send_table(admin, "points", "control point,L1,L2\nX1,8000,3000").text
    assert "must give a reason" in send_table(admin, kind, text).text
    assert DueItem.objects.get(point__code="X1").due_at == 4000
    assert ControlPoint.objects.values_list("l1", "l2").get() == (8000, 3000)
    waiting = WaitingChange.objects.get()
    act(admin, waiting, "sign")
    assert "It is in force" in act(reviewer, waiting, "approve").text


def test_a_tables_harsher_rows_hold_at_once_and_its_milder_ones_on_approval(pump, admin, reviewer):
    def due():
        points = DueItem.objects.filter(point__code="X1")
        return dict(points.values_list("aircraft__tail", "due_at"))

    send_table(admin, "points", "control point,L1\nX1,8000", tails="A1, A2")
    send_table(admin, "indices", "aircraft,index\nA1,2\nA2,0.5")
    assert due() == {"A1": 2000, "A2": 4000}
    act(admin, WaitingChange.objects.get(), "sign")
    act(reviewer, WaitingChange.objects.get(), "approve")
    assert due() == {"A1": 2000, "A2": 8000}


@pytest.mark.parametrize("graded", [True, False])
@pytest.mark.parametrize("with_grade", [True, False])
def test_a_lesser_duty_needs_a_reason_with_its_grade_or_before_it(admin, graded, with_grade):
    part = Part.objects.create(number="P", duty="flight_controls")
    if graded:
        set_up("P", grade=1)
    values = {"duty": "no_effect"} | ({"grade": Grade.objects.get(number=3)} if with_grade else {})
    with pytest.raises(Refused, match="Give a reason"):
        save_part(admin, part.pk, values)


def test_a_parts_list_cannot_grade_flight_controls_3(admin):
    Part.objects.create(number="P", duty="flight_controls")
    upload = preview("part number,grade,interval\nP,3,600", admin)
    assert [cause["cause"] for cause in upload.report["causes"]] == ["The grade needs a reason"]
