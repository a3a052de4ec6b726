from datetime import date

import pytest

from analysis.forecasts.from_records import forecast_part
from analysis.forecasts.spares.models import PartSpares
from analysis.reviews.models import DueItem
from analysis.reviews.schedule.due import RETIRE
from analysis.reviews.trials import workflow as trials
from fleet.administration import save_part
from fleet.models import Part, WaitingChange
from relweb.core.errors import Refused
from tests.fleet.control.helpers import edit_part
from tests.forecasts.from_records.logs import periods
from tests.forecasts.test_calendar_limit import new_units
from tests.helpers import approve_waiting, log, preview, set_up, store, work
from tests.reviews.trials import fleet

pytestmark = pytest.mark.django_db

# The aircraft flies 2 h a day, and each unit has flown 200 h since its overhaul.
FLEET = log(
    "2023-09-23,install,A,1,P-100,young,1000,0,0,,",
    "2023-09-23,install,A,2,P-100,old,4700,0,0,,",
    "2023-09-23,install,A,3,P-100,spent,4900,0,0,,",
    "2023-09-23,install,A,4,P-100,unsaid,,0,0,,",
    "2024-01-01,reading,A,,,,,,200,,",
)


def retirements():
    work()
    items = DueItem.objects.filter(task=RETIRE).by_urgency()
    return list(items.values_list("serial__number", "remaining", "expected"))


def test_each_unit_retires_by_its_use_since_new_and_an_unknown_one_stands_near_the_top(planner):
    store(FLEET)
    set_up("P-100", limit=5000, limit_kind="life")
    assert retirements() == [
        ("spent", -100, date(2023, 11, 12)),
        ("unsaid", None, None),
        ("old", 100, date(2024, 2, 20)),
        ("young", 3800, date(2029, 3, 15)),
    ]
    assert set(DueItem.objects.filter(task="Replace").values_list("remaining")) == {(400,)}
    page = planner.client.get("/due/?kind=life")
    assert len(page.context["list"]["rows"]) == 4
    assert "may already be past its life limit" in page.text


def test_a_part_needs_no_interval_and_recorded_use_alone_can_pass_the_limit():
    store(FLEET)
    save_part(None, Part.objects.get().pk, {"limit": 150, "limit_kind": "life"})
    assert ("unsaid", -50) in [row[:2] for row in retirements()]
    assert DueItem.objects.count() == 4


def test_a_limit_of_no_stated_kind_is_named_until_an_admin_says(planner, admin):
    part = new_units(periods())
    assert "life limits" not in planner.client.get("/due/").text
    part = set_up(part.number, limit=5000)
    assert "sets the kind of limit for P." in planner.client.get("/due/").text
    assert "kind of mandatory limit is not set" in " ".join(forecast_part(part).assumptions)
    edit_part(admin, part, limit_kind="interval", reason="It is a directive")
    assert (retirements(), "life limits" in planner.client.get("/due/").text) == ([], False)


@pytest.mark.parametrize("interval", [600, None])
@pytest.mark.parametrize("change", [{"limit_kind": "interval"}, {"limit_kind": ""}, {"limit": ""}])
def test_tracking_starts_at_once_and_ends_only_with_a_second_person(admin, interval, change):
    store(FLEET)
    part = set_up("P-100", interval=interval, limit=5000)
    edit_part(admin, part, limit_kind="life", reason="The maker's manual")
    assert (len(retirements()), WaitingChange.objects.count()) == (4, 0)
    edit_part(admin, part, **change, reason="A mistake")
    assert len(retirements()) == 4
    approve_waiting()
    assert retirements() == []


@pytest.mark.parametrize(
    ("header", "kind"),
    [
        ("Life limit", "life"),
        ("Life Limit (FH)", "life"),
        ("수명한계", "life"),
        ("Mandatory limit", ""),
    ],
)
def test_a_parts_list_may_name_a_life_limit(header, kind):
    store(f"part number,name,{header}\nP-100,Disc,5000")
    assert Part.objects.values_list("limit", "limit_kind").get() == (5000, kind)


def test_a_header_does_not_overrule_an_admin():
    store(FLEET)
    set_up("P-100", limit=5000, limit_kind="interval")
    store("part number,name,life limit\nP-100,Disc,5000")
    assert Part.objects.values_list("name", "limit_kind").get() == ("Disc", "interval")


@pytest.mark.parametrize(
    "text",
    [
        "part number,name,life limit (cycles)\nP-100,Disc,5000",
        "part number,interval (FH),life limit (FC)\nNEW,600,5000",
        "part number,life unit,hours per month\nNEW,cycles,50",
    ],
)
def test_a_figure_in_another_unit_is_never_read_in_the_parts_own(text):
    store(FLEET)
    assert preview(text).report["rejected"] == 1


def test_a_trial_takes_only_serials_with_the_life_to_reach_its_age(planner, reviewer):
    part = fleet.valve(limit=5000)
    with pytest.raises(Refused, match="first set the kind of limit"):
        trials.propose(part, planner, "Why not")
    part = set_up("VALVE", 3, 300, limit_kind="life")
    # These four have 500 h left, and would need 600.
    worn = [f"S0-{position}" for position in range(fleet.POSITIONS)]
    fleet.record(
        *(fleet.remove(serial, 150, day="2024-06-01") for serial in worn),
        *(f"2024-06-02,install,V0,{i},VALVE,W{i},4500,0,,,,South" for i in range(len(worn))),
    )
    part.refresh_from_db()
    trial = trials.propose(part, planner, "Why not")
    assert trial.installed == fleet.AIRCRAFT * fleet.POSITIONS - 4


def test_a_new_limit_of_no_stated_kind_binds_the_serials_of_a_running_trial(planner, reviewer):
    part = fleet.valve()
    trial = fleet.approve(trials.propose(part, planner, "Why not"), reviewer)
    save_part(None, part.pk, {"limit": 5000}, reason="A new manual")
    assert {serial for serial, _, _ in retirements()} == set(fleet.serials(trial))


def test_each_retirement_adds_one_to_the_stock_needed_from_its_month_on():
    part = new_units(periods())
    set_up(part.number, limit=5000, limit_kind="interval", stock_on_hand=5)
    # It has 150 h left at 10 h a day, so it retires in the first month.
    store(log("2022-12-21,install,Z,1,P,worn,4750,0,0,,", "2022-12-31,reading,Z,,,,,,100,,"))
    work()
    before = PartSpares.objects.get()
    save_part(None, part.pk, {"limit_kind": "life"}, reason="The maker's manual")
    dates = [expected for _, _, expected in retirements()]
    after = PartSpares.objects.get()
    assert date(2023, 1, 15) in dates
    for old, new in zip(before.months, after.months, strict=True):
        retired = sum(bool(day) and str(day)[:7] <= new["month"][:7] for day in dates)
        assert new["needed"] == old["needed"] + retired > old["needed"]
    assert after.planned == pytest.approx(before.planned + retired, abs=0.01)
