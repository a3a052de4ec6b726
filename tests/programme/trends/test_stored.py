import pytest

from analysis.programme.trends.of_aircraft import aircraft_subject
from analysis.programme.trends.of_part import Per, part_subject
from fleet.models import Aircraft, Part
from tests.fleet.records import keep, off, on, read

pytestmark = pytest.mark.django_db


def changes(first, days, part="P-100", position="1", new=20_000):
    """A position on aircraft A, which flies 10 h a day, with a new unit after each failure."""
    place = {"part": part, "position": position}
    records = [on(first, f"{position}-0", hours=new + 10 * first, **place)]
    for i, day in enumerate(days):
        records.append(off(day, f"{position}-{i}", hours=new + 10 * day, **place))
        records.append(on(day, f"{position}-{i + 1}", hours=new + 10 * day, **place))
    return records


def of_part(per=None):
    subject, _ = part_subject(Part.objects.get(number="P-100"), per)
    return subject


def test_an_aircraft_is_watched_from_its_first_install_to_its_last_reading():
    keep(*changes(0, [10, 30]), read(40, hours=20_400))
    (system,) = of_part().systems
    assert system.spans == [(20_000, 20_400)]
    assert system.events == [(20_100, 1), (20_300, 1)]


def test_a_position_that_is_logged_later_makes_no_trend():
    first, later = changes(0, range(5, 400, 10)), changes(200, range(202, 400, 4), position="2")
    keep(*first, *later, read(400, hours=24_000))
    assert [s.spans for s in of_part().systems] == [[(22_000, 24_000)]]
    assert [s.count for s in of_part(Per.POSITION).systems] == [40, 50]
    assert of_part(Per.POSITION).trend.laplace.p > 0.5


def test_a_log_that_starts_late_and_ends_early_makes_no_trend_and_says_so():
    keep(*changes(0, range(500, 700, 10)), read(800, hours=28_000))
    subject = of_part()
    assert subject.systems[0].spans == [(24_990, 26_900)]
    assert subject.direction == "unclear"
    assert "long time with no removal" in subject.sentence


def test_a_unit_ages_only_while_it_is_fitted_and_from_its_age_when_first_seen():
    keep(
        on(0, hours=0, tsn=500),
        off(10, hours=100),
        on(20, aircraft="B", hours=7000),
        off(30, aircraft="B", hours=7050, reason="scheduled"),
    )
    (system,) = of_part(Per.UNIT).systems
    assert (system.spans, system.events) == ([(500, 650)], [(600, 1)])


def test_a_part_whose_log_begins_later_makes_no_trend_for_the_aircraft():
    later = changes(300, range(305, 400, 5), part="LATE")
    keep(*changes(0, range(5, 400, 10)), *later, read(400, hours=24_000))
    subject = aircraft_subject(Aircraft.objects.get())
    assert subject.systems[0].spans == [(20_000, 24_000)]
    assert {row.part for row in subject.rows if row.left_out} == {"LATE"}
    assert subject.direction == "unclear"


def test_the_command_takes_a_part_or_an_aircraft(command, monkeypatch):
    monkeypatch.setattr("relweb.commands.trend.open_installation", lambda: None)
    keep(*changes(0, [10, 30], new=0), read(40, hours=400))
    for flags in (("--part", "P-100"), ("--aircraft", "a")):
        result = command("trend", *flags, "--at", "200,401")
        assert [count["value"] for count in result["mcf"].values()] == [1, None]
    assert "no aircraft" in command("trend", "--aircraft", "Z", refused=True)
