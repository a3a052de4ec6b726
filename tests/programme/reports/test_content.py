from datetime import date, timedelta
from math import exp

import pytest

from analysis.programme.alerts import casework, level_sets
from analysis.programme.alerts.models import Alert
from analysis.programme.reports import exporting, services, wording
from analysis.reviews.trials import workflow
from fleet.models import Part
from tests.fleet.records import keep
from tests.helpers import work
from tests.programme.figures.fleet import JUNE, START, end, first, off, on, readings, swap, year
from tests.reviews.trials.fleet import valve

pytestmark = pytest.mark.django_db


def report(month=JUNE):
    return exporting.as_json(services.build_now(month))


def test_the_command_gives_each_window_and_a_workbook(command, tmp_path):
    year(on(START, "1", part="LAMP"))
    result = command("report", "--month", "2024-06", "--excel", tmp_path / "june.xlsx")
    wanted = {"unscheduled": 3, "no_fault_found": 1, "unit_use": 1800, "mtbur": 600, "mtbf": 900}
    assert wanted.items() <= result["parts"]["PUMP"]["12"].items()
    assert result["chapters"]["29"]["3"]["rate"] == pytest.approx(2000 / 450)
    assert list(result["chapters"]) == ["29", "No chapter"] and not result["cautions"]
    assert result["parts"]["LAMP"]["12"]["mtbur"] is None
    assert (tmp_path / "june.xlsx").read_bytes().startswith(b"PK")
    assert "Choose a month" in command("report", "--month", "0001-01", refused=True)
    nowhere = tmp_path / "no" / "june.xlsx"
    assert "june.xlsx" in command("report", "--month", "2024-06", "--excel", nowhere, refused=True)


def test_an_empty_installation_says_what_to_import():
    assert "Import a log" in report()["cautions"][0]


def test_a_month_with_missing_readings_names_the_aircraft():
    year(*readings(months=[13]))
    july = report(first(13))
    assert july["headline"].startswith("July 2024 has no rate (readings missing)")
    assert july["cautions"][0].startswith("Readings are missing in July 2024 for B.")
    assert {one["rate"] for one in july["parts"]["PUMP"].values()} == {None}


def test_a_list_of_ages_takes_away_its_chapters_rates_and_stays_out_of_the_total():
    year()
    keep(off(None, "9", "", "", part="OLD", tsn=50))
    early = report(date(2022, 9, 1))
    assert "undated" in early["chapters"]["No chapter"]["1"]["gaps"]
    assert "undated" not in early["fleet"]["1"]["gaps"]
    assert any("totals leave out OLD" in sentence for sentence in early["cautions"])


@pytest.mark.parametrize(
    ("stated", "finding"),
    [(500, "Met"), (900, "Below, but it could be chance"), (3600, "Below, by more than chance")],
)
def test_a_shortfall_against_the_maker_is_tested(stated, finding):
    year()
    Part.objects.update(maker_mtbur=stated)
    details, mean = report()["part_details"]["PUMP"], 1800 / stated
    three_or_more = 1 - exp(-mean) * (1 + mean + mean**2 / 2)
    assert details["maker"]["mtbur"]["p"] == pytest.approx(three_or_more)
    assert wording.against_maker(details, "mtbur").startswith(finding)


def test_the_worst_parts_the_serials_that_come_back_and_the_repeats():
    lamp = {"part": "LAMP", "reason": "no_fault_found"}
    again = [one for month in (1, 5, 9, 12) for one in swap(end(month), "L", "L", **lamp)]
    year(on(START, "L", part="LAMP"), *again)
    Part.objects.filter(number="PUMP").update(failure_cost=1000)
    result = report()
    assert (result["worst_by_removals"], result["worst_by_cost"]) == (["LAMP", "PUMP"], ["PUMP"])
    assert result["part_details"]["PUMP"]["cost"] == 3000
    assert "no_cost" in result["part_details"]["LAMP"]["marks"]
    serials, repeats = result["serials_coming_back"]["first"], result["repeats"]["first"]
    assert [(one["serial"], one["no_fault_found"]) for one in serials] == [("L", 4)]
    assert [(one["part"], one["aircraft"], one["closest_days"]) for one in repeats] == [
        ("LAMP", "A", 91),
        ("PUMP", "B", 61),
    ]


def test_an_interval_change_is_set_against_whole_months_on_each_side():
    year()
    change = {"previous": 600, "interval": 900, "applied": True}
    Part.objects.get().intervals.create(effective=date(2024, 1, 15), **change)
    # 1 in 900 h up to December, and 2 in 750 h from February.
    sentence = report()["interval_changes"][0]["sentence"]
    assert "1.11 before and 2.67 after" in sentence and "could be chance" in sentence


def test_a_running_trial_is_listed(planner, reviewer):
    trial = workflow.propose(valve(positions=1), planner, "Why not")
    workflow.decide(trial, reviewer, True, "Agreed", trial.evidence.checksum)
    trial.refresh_from_db()
    assert [one["state"] for one in report(trial.started.date())["trials"]] == ["running"]
    assert not report()["trials"]


def test_a_month_over_its_level_shows_the_alert_and_its_overdue_action(planner, reviewer):
    days = [first(13) + timedelta(3 * i) for i in range(8)]
    burst = [one for i, day in enumerate(days) for one in swap(day, f"x{i}", f"x{i + 1}")]
    later = [*readings(months=[13, 14]), *readings("B", 50, [13, 14])]
    year(*swap(end(12), "5", "x0", "scheduled"), *burst, *later)
    levels = level_sets.draft(planner, first(13), part=Part.objects.get())
    work(review=False)
    level_sets.submit(levels, planner, "First levels")
    level_sets.decide(levels, reviewer, True)

    july = services.build_now(first(13))
    alert = Alert.objects.get()
    assert july.summary["alerts"]["opened"] == [alert.pk]
    assert july.summary["findings"][0] == "Above the alert level this month: PUMP."
    _, chart, *_ = planner.client.get(july.get_absolute_url()).context["charts"]
    assert {"Alert level", "Above the level"} <= {one["name"] for one in chart["figure"]["data"]}

    action = casework.add_action(alert, planner, "Change the seals", planner, date(2099, 1, 1))
    alert.actions.filter(pk=action.pk).update(due=first(14))
    august = report(first(14))["alerts"]
    assert (august["opened"], august["open"]) == ([], [alert.pk])
    assert [one["text"] for one in august["overdue"]] == ["Change the seals"]
