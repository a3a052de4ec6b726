"""Ages are worked out on paper: unit 1 fails at 90 h, and unit 2 has flown 60 h since."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fleet import entries
from fleet.administration import save_part
from fleet.bettering.comparing import Comparison, failures
from fleet.bettering.search import made_better
from fleet.importing import services as imports
from fleet.importing.layouts.base import Record
from fleet.importing.storing import undoing
from fleet.ledger.store import ledger_of
from fleet.ledger.types import Life
from fleet.models import Event, Part, Undoing, UndoneEvent, Upload
from tests.fleet.importing.past.test_past_imports import accept, previewed_again, stored_earlier
from tests.helpers import log, store, work

pytestmark = pytest.mark.django_db
FILE = log(
    "2020-01-01,install,A1,1,P-100,1,0,,0,,",
    "2020-06-01,remove,A1,1,P-100,1,90,,,failure,",
    "2020-06-01,install,A1,1,P-100,2,0,,90,,",
    "2020-09-01,reading,A1,,,,,,150,,",
)


def found():
    return made_better(Part.objects.get(number="P-100"))


def listed():
    return [(entry.kind, entry.serial, entry.age) for entry in found().entries]


def failure_ages():
    return [life.upper for life in failures(found().lives)]


def correct(user, which="remove", **changes):
    old = Event.objects.get(kind=which, voided=False)
    if which == "reading":
        record = Record("reading", old.date, "", "", "A1")
    else:
        record = Record("remove", old.date, "P-100", "1", "A1", "1", tsn=90, reason="failure")
    entries.enter(user, record._replace(**changes), old, "Logbook")


def undo(upload, user):
    imports.start_undo(upload, user, "Wrong file")
    work(review=False)


def test_a_part_with_no_changes_has_no_entries_and_derives_nothing(monkeypatch):
    store(FILE)
    part = Part.objects.get()
    ledger = ledger_of(part)
    monkeypatch.setattr("fleet.ledger.source.derive", lambda *args: 1 / 0)
    assert made_better(part, ledger).entries == []


@pytest.mark.parametrize(
    ("change", "now"),
    [
        ({"reason": "scheduled"}, "no longer counts"),
        ({"tsn": 900}, "now counts at 900 h"),
        ({"part": "P-200"}, "no longer counts"),
        ({"serial": "7", "position": "7"}, "under serial 7"),
    ],
)
def test_a_corrected_failure_is_listed_and_counted_once(planner, change, now):
    store(FILE + "\n2020-01-01,install,A2,1,P-200,9,0,,0,,")
    correct(planner, **change)
    (entry,) = (entry for entry in found().entries if entry.kind == "failure")
    assert (entry.serial, entry.age, now in entry.now) == ("1", 90, True)
    assert [(act.who, act.why) for act in entry.acts] == [("planner", "Logbook")]
    assert failure_ages() == [90]


def test_a_failure_moved_to_another_group_is_listed(planner):
    store(
        "date,event,part_number,serial,tsn,tsi,reason,group\n2020-06-01,remove,P-100,1,90,90,failure,A"
    )
    correct(planner, group="B", tsi=90)
    assert "in the group “B”, not “A”" in found().entries[0].now


@pytest.mark.parametrize("change", [{"tsn": 50}, {"mode": "leak"}])
def test_a_correction_that_does_not_help_the_part_is_not_listed(planner, change):
    store(FILE)
    correct(planner, **change)
    assert listed() == []


def test_a_failure_changed_in_steps_is_one_entry_with_each_step(planner):
    store(FILE)
    correct(planner, tsn=200)
    correct(planner, tsn=300)
    assert listed() == [("failure", "1", 90)]
    assert (len(found().entries[0].acts), failure_ages()) == (2, [90])
    correct(planner, tsn=90)
    assert listed() == []


def test_a_failure_that_was_on_record_only_for_a_while_is_listed(planner):
    store(FILE.replace("failure", "scheduled"))
    correct(planner)
    correct(planner, reason="scheduled")
    assert listed() == [("failure", "1", 90)]


def test_undoing_a_file_that_replaced_a_removal_with_a_failure_is_listed(planner):
    store(FILE.replace("failure", "scheduled"))
    undo(store(FILE, replace=True), planner)
    assert (listed(), failure_ages()) == ([("failure", "1", 90)], [90])


def test_a_raised_reading_lists_the_survivor_that_it_aged(planner):
    store(FILE)
    correct(planner, "reading", aircraft_hours=950)
    assert listed() == [("use", "2", 60)]
    assert "from 60 to 860 h" in found().entries[0].now
    assert [life.lower for life in found().lives] == [90, 60]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (",90,,,failure", ",400,,,failure", [("failure", "1", 90)]),
        (",150,", ",950,", [("use", "2", 60)]),
        ("failure,", "failure,leak", []),
    ],
)
def test_an_import_undone_and_sent_again_is_compared_by_effect(planner, old, new, expected):
    undo(store(FILE), planner)
    store(FILE.replace(old, new))
    assert listed() == expected


def test_a_file_imported_again_with_another_reading_is_listed(planner):
    old = stored_earlier(FILE.replace("failure", "scheduled"), FILE)
    accept(previewed_again(old, planner), planner)
    assert listed() == [("failure", "1", 90)]


def test_a_later_shop_finding_is_listed():
    store(FILE)
    store(log("2020-07-01,inspect,,,P-100,1,,,,no fault found,"))
    assert listed() == [("failure", "1", 90)]
    assert "shop finding" in found().entries[0].acts[0].what


def test_a_later_contradiction_is_listed():
    store(FILE)
    store(log("2020-10-01,install,A2,1,P-100,1,20,,0,,"))
    assert listed() == [("failure", "1", 90)]
    assert "set aside" in found().entries[0].now


def test_a_code_with_a_word_of_failure_in_it_is_listed_if_read_otherwise():
    store(FILE.replace("failure", "leak check due"), answers={"reason:leakcheckdue": "other"})
    assert listed() == [("failure", "1", 90)]


def test_failures_read_as_cancelled_rows_are_listed():
    store(FILE, answers={"reason:failure": "void"})
    assert listed() == [("row", "1", None)]


WITH_FINDING = "\n".join(
    f"{row},{cell}"
    for row, cell in zip(FILE.splitlines(), ["shop finding", "", "confirmed", "", ""], strict=True)
)
OVERRULINGS = [
    (FILE, {"event:remove": "overhaul"}),
    (FILE.replace("90,,,failure", "90,,90,failure"), {"event:remove": "reading"}),
    (WITH_FINDING.replace("failure", "scheduled"), {"finding:confirmed": "no_fault_found"}),
    (
        WITH_FINDING.replace("shop finding", "remarks").replace("confirmed", "void"),
        {"remark:void": "void"},
    ),
]


@pytest.mark.parametrize(("content", "answers"), OVERRULINGS)
def test_a_failure_that_an_answer_overrules_is_listed_until_it_counts(planner, content, answers):
    upload = store(content, answers=answers)
    assert listed() == [("row", "1", None)]
    undo(upload, planner)
    store(FILE)
    assert listed() == []


def test_a_failure_in_a_column_that_was_left_out_is_listed():
    store(FILE, answers={"reason:": "scheduled"}, columns={"reason": ""})
    assert listed() == [("row", "1", None)]


def test_a_cancelled_copy_of_a_failure_that_counts_is_not_listed():
    rows = [f"{row},closed" for row in FILE.splitlines()[1:]]
    copy = rows[1].replace("closed", "cancelled")
    store("\n".join([f"{FILE.splitlines()[0]},record status", *rows, copy]))
    assert listed() == []


@pytest.mark.parametrize(
    ("later", "stays"),
    [
        ("2020-10-01,install,A2,1,P-100,1,0,,0,,", True),
        ("2020-11-01,remove,A1,1,P-100,1,200,,,scheduled,", True),
        ("2020-06-01,remove,A1,1,P-100,1,90,,,scheduled,", False),
        ("2020-06-02,remove,A1,1,P-100,1,90,,,failure,", False),
    ],
)
def test_a_skipped_failure_is_made_good_only_by_what_can_be_its_row(later, stays):
    store(FILE.replace("P-100,1,90", "P-100,1,9o"), skip=True)
    store(log(later))
    assert (("row", "1", None) in listed()) == stays


def test_readings_under_an_event_column_need_no_part():
    store("date,event,aircraft,aircraft_hours\n2020-01-01,reading,A1,5\n2020-02-01,reading,A1,9")
    assert Event.objects.filter(kind="reading").count() == 2


def test_no_longer_counting_unscheduled_removals_is_listed():
    store(FILE.replace("failure", "no fault found"))
    part = Part.objects.get()
    for counted in (True, False):
        assert listed() == []
        save_part(None, part.pk, {"unscheduled_is_failure": counted}, reason="New rule")
    assert listed() == [("failure", "1", 90)]


def test_an_import_undone_with_no_copies_is_named(planner):
    undoing.undo(store(FILE), planner, "Long ago")
    UndoneEvent.objects.all().delete()
    Undoing.objects.all().delete()
    (act,) = found().untraced
    assert (act.who, act.why, act.link) == (
        "planner",
        "Long ago",
        Upload.objects.get().get_absolute_url(),
    )


AGES = st.lists(st.integers(1, 9), max_size=4)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(AGES, AGES)
def test_the_uncorrected_lives_never_have_fewer_failures_by_any_age(was, now):
    def lives(ages):
        return [Life("1", number, 0, age, age) for number, age in enumerate(ages)]

    present = {"1": lives(now)}
    comparison = Comparison(present, "h")
    comparison.take({"1": lives(was)}, present, {"1": []})
    counted = [life.upper for life in comparison.lives()]
    for age in range(1, 10):
        by_then = [sum(each <= age for each in ages) for ages in (counted, was, now)]
        assert by_then[0] >= max(by_then[1:])
