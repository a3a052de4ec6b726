import pytest

from fleet.models import Aircraft, Event, Part
from tests.fleet.records import ages, checked, codes, keep, off, on, read, undo

pytestmark = pytest.mark.django_db

OLD = [on(0, "s", "N41X", 1000), on(0, "t", "N41X", 1000)]
NEW = [off(50, "s", "HL101", 1700), read(60, "HL101", 1900)]
ONE_AIRCRAFT = [(0, 700, 700), (0, 900, None)]


def of(msn, records):
    return [record._replace(msn=msn) for record in records]


@pytest.mark.parametrize("files", [[OLD + NEW], [OLD, NEW], [NEW, OLD]])
def test_a_re_registered_aircraft_is_one_aircraft(files, planner):
    for records in files:
        keep(*of("2207", records))
    assert (ages(), codes()) == (ONE_AIRCRAFT, [])
    assert [a.tail for a in planner.client.get("/aircraft/").context["list"]["rows"]] == ["HL101"]
    assert "Also on record as N41X" in planner.client.get("/search/?q=n41", follow=True).text
    now = Aircraft.objects.get(tail="HL101")
    assert len(planner.client.get(f"/events/?aircraft={now.pk}").context["list"]["rows"]) == 4


def test_two_stored_aircraft_are_joined_by_their_msn_until_that_file_is_undone():
    keep(*OLD, *NEW)
    events, before = list(Event.objects.values()), Part.objects.get().revision
    upload = keep(*of("02207", OLD), *of("2207", NEW))
    assert (ages(), list(Event.objects.values())) == (ONE_AIRCRAFT, events)
    assert Part.objects.get().revision > before
    undo(upload)
    assert "two_places" in codes()


def test_history_under_the_new_registration_or_the_msn_alone_is_not_stored_again():
    keep(*of("2207", OLD))
    for name in ("HL101", "2207"):
        keep(*(record._replace(aircraft=name) for record in of("2207", OLD + NEW)))
    assert (ages(), Event.objects.count()) == (ONE_AIRCRAFT, 4)


FIRST = [on(0, "s", "N41X", 1000), read(20, "N41X", 1200)]
SECOND = [on(100, "t", "N41X", 8000), read(120, "N41X", 8050)]


def test_a_registration_that_passes_on_does_not_join_two_aircraft():
    keep(*of("2207", FIRST))
    keep(*of("3301", SECOND))
    keep(read(130, "N41X", 8090), read(10, "N41X", 1100))
    assert (ages(), codes()) == ([(0, 90, None), (0, 200, None)], [])
    [problem] = checked(read(60, "N41X", 1500)).problems
    assert "give the row its MSN" in problem.detail


def test_two_aircraft_stored_as_one_are_parted_by_replacing():
    keep(*FIRST, *SECOND)
    again = [*of("2207", FIRST), *of("3301", SECOND)]
    assert len(checked(*again).problems) == 2
    keep(*again, replace=True)
    assert (ages(), Event.objects.filter(voided=False).count()) == (
        [(0, 50, None), (0, 200, None)],
        4,
    )


def test_a_stored_file_that_now_names_engines_is_not_doubled():
    keep(*FIRST)
    again = [record._replace(engine="E1", engine_hours=record.aircraft_hours) for record in FIRST]
    assert len(checked(*again).problems) == 2
    keep(*again, replace=True)
    assert (ages(), Event.objects.filter(voided=False).count()) == ([(0, 200, None)], 2)
