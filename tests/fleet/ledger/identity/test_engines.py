import pytest

from fleet.models import Aircraft, Engine, Installation, Part
from tests.fleet.records import ages, codes, keep, off, on, read
from tests.helpers import ledger, lives, work

pytestmark = pytest.mark.django_db

E = {"engine": "E-501"}
# The engine itself comes off A after 300 h, rests, and goes on B at 5,000 h.
CHANGE = [
    off(30, "E-501", "A", 1300, "scheduled", part="ENGINE"),
    on(50, "E-501", "B", 5000, part="ENGINE"),
]


def test_a_part_ages_with_its_engine_on_whichever_aircraft():
    keep(
        on(0, "s", "A", 1000, engine_hours=3000, **E),
        off(90, "s", "B", 77, engine_hours=3700, **E),
        on(90, "t", "", engine_hours=3700, **E),
    )
    before = Part.objects.get().revision
    keep(read(120, "", engine_hours=3950, **E), read(130, "B", 900))
    assert (lives(), codes()) == ([("s", 0, 700, 700), ("t", 0, 250, None)], [])
    assert Part.objects.get().revision > before
    work()
    fitted = Installation.objects.get()
    assert (fitted.engine.number, fitted.aircraft.tail) == ("E-501", "B")
    assert fitted.daily_use == pytest.approx(950 / 120)


def test_a_part_counted_in_cycles_takes_the_engines_cycles():
    Part.objects.create(number="P-100", unit="cycles")
    keep(
        on(0, engine_hours=0, engine_cycles=10, **E), off(9, engine_hours=90, engine_cycles=50, **E)
    )
    assert ages() == [(0, 40, 40)]


def test_with_no_engine_meter_the_aircrafts_serves_while_the_engine_stays():
    keep(
        on(0, hours=1000, **E), off(30, hours=1300, **E), on(30, "t", "", **E), read(40, hours=1350)
    )
    assert (ages(), codes()) == ([(0, 50, None), (0, 300, 300)], [])


def test_a_dated_engine_change_adds_up_both_aircrafts_use():
    keep(on(0, "s", "A", 1000, **E), on(0, "t", "A", 1000, **E), read(99, "A", 9000))
    before = Part.objects.get().revision
    keep(*CHANGE)
    assert Part.objects.get(number="P-100").revision > before
    keep(off(80, "s", "B", 5200, **E), read(90, "B", 5250))
    assert (lives(), codes()) == ([("s", 0, 500, 500), ("t", 0, 550, None)], [])


def test_parts_on_an_engine_that_is_off_the_wing_do_not_age():
    keep(on(0, "s", "A", 1000, **E), CHANGE[0], read(99, "A", 9000))
    assert (ages(), codes()) == ([(0, 300, None)], [])


def test_a_move_on_an_unknown_day_sets_aside_the_lives_that_have_no_age_of_their_own():
    keep(
        *(on(0, serial, "A", 1000, tsn=0, **E) for serial in "stu"),
        off(80, "s", "B", 5200, **E),
        off(80, "u", "B", 5200, tsn=480, **E),
        read(99, "A", 9000),
    )
    assert lives() == [("u", 0, 480, 480)]
    assert {life.set_aside for life in ledger().set_aside} == {"engine_moved"}


def test_after_the_engines_last_reading_a_removals_aircraft_meter_serves():
    keep(on(0, hours=1000, engine_hours=50, **E), off(30, hours=1300, **E))
    assert ages() == [(0, 300, 300)]


def test_two_engines_of_one_aircraft_have_their_own_positions():
    keep(*(on(0, n, hours=0, position="1", engine=n) for n in "st"), read(9, hours=80))
    assert (ages(), codes()) == ([(0, 80, None)] * 2, [])


def test_an_engine_has_a_page_and_is_found(planner):
    keep(on(0, "s", "A", 1000, engine_hours=10, **E), *CHANGE)
    work()
    page = planner.client.get("/search/?q=e-5").context
    assert page["engines"] == [Engine.objects.get()]
    page = planner.client.get(Engine.objects.get().get_absolute_url()).context
    assert [(stay["aircraft"].tail, stay["since"]) for stay in page["history"]] == [
        ("B", "2020-02-20"),
        ("A", "First seen 2020-01-01"),
    ]
    assert [row.serial.number for row in page["list"]["rows"]] == ["s"]
    assert "E-501" in planner.client.get(Aircraft.objects.get(tail="B").get_absolute_url()).text


def test_a_correction_keeps_the_engine(planner):
    keep(on(0, engine_hours=100, **E), off(9, engine_hours=400, **E))
    address = f"{Engine.objects.get().events.get(kind='remove').get_absolute_url()}correct/"
    shown = planner.client.get(address).context["form"].initial
    data = {key: value for key, value in shown.items() if value is not None}
    planner.client.post(address, data | {"engine_hours": 450, "why": "Misread"})
    assert ages() == [(0, 350, 350)]


def test_a_reading_entered_by_hand_may_name_only_an_engine(planner):
    keep(on(0, engine_hours=100, **E))
    entry = {"date": "2020-03-01", "engine": "e-501", "engine_hours": 160}
    planner.client.post("/events/new/reading/", entry)
    assert ages() == [(0, 60, None)]
