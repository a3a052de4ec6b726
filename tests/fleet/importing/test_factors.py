import pytest

from fleet.importing import services
from fleet.models import AddedFactors, Event, Part, UndoneEvent
from relweb.core.models import AuditEntry
from tests.fleet.records import undo
from tests.helpers import work

pytestmark = pytest.mark.django_db

EVENTS = (
    "date,event,aircraft,part_number,serial_number,tsn,reason",
    "2020-01-10,install,A1,P-1,S1,0,",
    "2020-09-01,remove,A1,P-1,S1,400,failure",
)
CHANGES = (
    "Date,Aircraft,Position,Part number,Serial off,Serial on,TSN off,TSN on,Reason",
    "2020-01-10,A1,1,P-1,,S1,,0,",
    "2020-01-11,A2,1,P-1,,S2,,0,",
    "2020-09-01,A1,1,P-1,S1,S3,400,0,failure",
)
PERIODS = (
    "Part number,Serial,Aircraft,Install date,Removal date,TSN at install,TSN at removal,Reason",
    "P-1,S1,A1,2020-01-10,2020-09-01,0,400,failure",
    "P-1,S2,A2,2020-01-11,,0,,",
    "P-1,S3,A1,2020-09-01,,0,,",
)


def beside(lines, *more):
    return [f"{line},{cells}" for line, cells in zip(lines, more, strict=True)]


def send(lines, replace=False, save="", **options):
    data = "\n".join(lines).encode()
    upload = services.receive("log.csv", len(data), [data], None, **options)
    services.import_now(upload, replace=replace, profile=save)
    return upload


def notes(upload):
    return " ".join(services.summary(upload)["notes"])


def stored():
    events = Event.objects.filter(voided=False).order_by("pk")
    return {f"{event.kind} {event.serial}": event.factors for event in events}


def test_known_columns_are_kept_and_the_group_stays_the_group():
    log = beside(
        EVENTS,
        "Base,Vendor,Lot No,Operator,Condition,Work order",
        "Coast,Acme,007,Blue,New,W1",
        "Coast,N/A,#REF!,Blue,Used,W2",
    )
    upload = send(log)
    both = {"base": "Coast", "Operator": "Blue"}
    assert stored() == {
        "install S1": both | {"supplier": "Acme", "batch": "007", "condition": "New"},
        "remove S1": both,
    }
    assert set(Event.objects.values_list("group", flat=True)) == {"Coast"}
    assert '"Vendor" as supplier' in notes(upload)
    assert 'Columns not used: "Work order".' in notes(upload)
    assert '"Lot No" that could not be read, and were not kept: 1.' in notes(upload)


def test_a_log_without_such_columns_stores_null():
    send(EVENTS)
    assert Event.objects.filter(factors__isnull=True).count() == 2


def test_a_column_that_could_be_an_outcome_is_still_asked_about():
    log = beside(EVENTS, "Shop", "", "X")
    assert [question["key"] for question in services.questions(send(log))] == ["column:shop"]
    send(log, columns={"shop": "Shop"})
    assert stored() == {"install S1": None, "remove S1": {"shop": "X"}}


def test_each_unit_of_a_change_gets_its_own_cells():
    header = "Station,Batch off,Batch on"
    send(beside(CHANGES, header, "LHR,,B1", "AMS,,B1", "CDG,B1,B2"))
    assert stored()["remove S1"] == {"base": "CDG", "batch": "B1"}
    assert stored()["install S3"] == {"base": "CDG", "batch": "B2"}


def test_a_change_s_supplier_goes_to_the_side_that_its_cells_show():
    send(beside(CHANGES, "Supplier", "Acme", "Acme", "Bolt"))
    assert (stored()["remove S1"], stored()["install S3"]) == (None, {"supplier": "Bolt"})


def test_a_shop_that_could_be_either_unit_s_waits_for_the_planner():
    log = beside(CHANGES, "Repair station", "", "", "North")
    assert "factor:repairstation=shop_on or shop_off" in notes(send(log))
    assert not any(stored().values())
    send(log, answers={"factor:Repair station": "shop_off"})
    assert (stored()["remove S1"], stored()["install S3"]) == ({"shop": "North"}, None)


@pytest.mark.parametrize(("fitted", "event"), [("South", "install S1"), ("", "remove S1")])
def test_a_period_s_shop_is_where_it_came_from_only_if_fitted_units_have_one(fitted, event):
    send(beside(PERIODS, "Repair station,Vendor", "North,Acme", *[f"{fitted},Acme"] * 2))
    expected = {"install S1": {"supplier": "Acme"}, "remove S1": {"supplier": "Acme"}}
    expected[event]["shop"] = "North"
    assert {key: stored()[key] for key in expected} == expected


def test_a_profile_remembers_what_is_kept_and_what_is_not():
    log = beside(EVENTS, "Mechanic,Vendor", "Kim,Acme", "Lee,Acme")
    undo(send(log, save="Ours", columns={"factor:Fitter": "Mechanic", "supplier": ""}))
    assert UndoneEvent.objects.order_by("date")[0].factors == {"Fitter": "Kim"}
    send(log)
    assert list(stored().values()) == [{"Fitter": "Kim"}, {"Fitter": "Lee"}]


def test_the_page_keeps_a_column_under_its_own_header(planner):
    data = "\n".join(beside(EVENTS, "Mechanic", "<b>Kim", "Lee")).encode()
    upload = services.receive("log.csv", len(data), [data], planner)
    services.start_check(upload, planner)
    work()
    address = upload.get_absolute_url()
    planner.client.post(f"{address}act/", {"check": "", "s0-factor-7": "Mechanic"})
    work()
    assert "Kept as factors: &quot;Mechanic&quot;." in planner.client.get(address).text
    planner.client.post(f"{address}act/", {"accept": ""})
    work()
    event = Event.objects.get(kind="install")
    assert "&lt;b&gt;Kim" in planner.client.get(event.get_absolute_url()).text
    assert b"Mechanic: Lee" in planner.client.get("/events/?export=csv").getvalue()


def test_a_later_file_adds_factors_and_its_undoing_takes_them_off():
    send(EVENTS)
    revision = Part.objects.get().revision
    later = send(beside(EVENTS, "Vendor", "Acme", ""))
    assert [later.report[key] for key in ("duplicates", "rejected", "factors_added")] == [2, 0, 1]
    assert stored() == {"install S1": {"supplier": "Acme"}, "remove S1": None}
    assert AuditEntry.objects.latest("pk").after["stored events given factors"] == 1
    assert Part.objects.get().revision == revision
    undo(later)
    assert stored() == {"install S1": None, "remove S1": None}
    assert not AddedFactors.objects.exists()


@pytest.mark.parametrize("added", [True, False])
@pytest.mark.parametrize(("then", "left"), [("Acme", {"supplier": "Acme"}), ("Bolt", None)])
def test_an_undone_file_s_factors_stay_only_if_a_later_one_agrees(added, then, left):
    if added:
        send(EVENTS)
    first = send(beside(EVENTS, "Vendor", "Acme", "Acme"))
    second = send(beside(EVENTS, "Vendor", then, then))
    assert stored()["install S1"] == {"supplier": "Acme"}
    assert ("differs from the stored one" in str(second.report["notices"])) == (left is None)
    undo(first)
    assert stored()["install S1"] == left
    undo(second)
    assert not any(stored().values())


def test_importing_again_keeps_the_factors_and_can_be_undone(planner):
    again = services.import_again(send(beside(EVENTS, "Vendor", "Acme", "Acme")), planner)
    work()
    again.refresh_from_db()
    services.accept(again, planner)
    work()
    assert list(stored().values()) == [{"supplier": "Acme"}] * 2
    again.refresh_from_db()
    undo(again)
    assert stored() == {}


def test_a_file_that_mends_a_figure_leaves_the_factors():
    send(beside(EVENTS, "Vendor", "Acme", "Acme"))
    send([line.replace("400", "410") for line in EVENTS], replace=True)
    assert Event.objects.get(tsn=410).factors == {"supplier": "Acme"}


def test_a_correction_can_take_a_factor_off_for_good(planner):
    log = beside(EVENTS, "Vendor,Station", "Acme,LHR", "Acme,LHR")
    send(log)
    event = Event.objects.get(kind="install")
    form = {"part": "P-1", "serial": "S1", "date": "2020-01-10", "aircraft": "A1", "tsn": 0}
    form |= {"factor_supplier": "", "factor_batch": "B7", "why": "Wrong tag"}
    planner.client.post(f"{event.get_absolute_url()}correct/", form)
    assert AuditEntry.objects.latest("pk").after["factors"] == "base: LHR; batch: B7"
    send(log)
    assert stored()["install S1"] == {"base": "LHR", "batch": "B7"}


def test_a_log_fills_a_blank_chapter_and_a_parts_list_outranks_it():
    send(EVENTS)
    log = beside(EVENTS, "ATA", "29-11", "2912")
    services.dry_run("log.csv", "\n".join(log).encode())
    assert Part.objects.get().chapter == ""
    undo(send(log))
    assert Part.objects.get().chapter == ""
    first = send(log)
    assert (Part.objects.get().chapter, any(stored().values())) == ("29", False)
    send(["part_number,ATA", "P-1,32"])
    assert 'P-1 ("32", not 29)' in notes(send(log))
    undo(first)
    assert Part.objects.get().chapter == "32"
    assert send(["part_number,ATA", "P-1,27"]).report["rejected"] == 1


@pytest.mark.parametrize(
    ("cells", "note"), [(("29", "32"), "disagree: P-1 (29 or 32)"), (("291", ""), 'chapter: "291"')]
)
def test_a_chapter_is_not_guessed(cells, note):
    assert note in notes(send(beside(EVENTS, "ATA", *cells)))
    assert Part.objects.get().system == ""


def test_a_list_s_ata_column_joins_the_system_s_name():
    send(["part_number,System", "P-1,Hydraulics"])
    send(["part_number,System,ATA", "P-1,Hydraulics,29-11"])
    assert (Part.objects.get().system, Part.objects.get().chapter) == ("29 Hydraulics", "29")


def test_a_list_gives_the_maker_s_figures_and_outdates_nothing():
    send(EVENTS)
    revision = Part.objects.get().revision
    send(["Part number,Guaranteed MTBUR (FH),OEM MTBF,MTBUR", "P-1,4000,6000,1234"])
    part = Part.objects.get()
    assert (part.maker_mtbur, part.maker_mtbf, part.revision) == (4000, 6000, revision)


def test_a_bare_mtbur_is_asked_about_and_an_observed_one_is_left_out():
    lines = ["Part number,Name,MTBUR,Actual MTBF", "P-1,Pump,4000,900"]
    assert [question["key"] for question in services.questions(send(lines))] == ["column:mtbur"]
    send(lines, answers={"column:mtbur": "maker_mtbur"})
    assert list(Part.objects.values_list("maker_mtbur", "maker_mtbf")) == [(4000, None)]


def test_a_maker_s_figure_in_another_unit_is_left_out_with_a_notice():
    upload = send(["Part number,Life unit,OEM MTBF (hours)", "P-1,cycles,4000", "P-2,hours,5000"])
    assert list(Part.objects.values_list("maker_mtbf", flat=True)) == [None, 5000]
    assert "not in the part's life unit" in upload.report["notices"][0]["cause"]


def test_a_log_with_only_a_header_is_refused():
    assert "no rows" in send([f"{EVENTS[0]},Base,ATA"]).report["refused"]


@pytest.mark.parametrize("cell", ["29-11-01", "29.11.01"])
def test_a_chapter_that_looks_like_a_date_is_still_a_chapter(cell):
    send(beside(EVENTS, "ATA", cell, cell))
    assert Part.objects.get().chapter == "29"
