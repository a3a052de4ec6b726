from datetime import date, timedelta

import pytest
from django.utils import timezone

from fleet.administration import save_part
from fleet.importing import services as imports
from fleet.models import Part, WaitingChange
from relweb.core.errors import Refused

pytestmark = pytest.mark.django_db


def send(*lines, user=None, **answers):
    data = "\n".join(lines).encode()
    upload = imports.receive("parts.csv", len(data), [data], user, answers=answers)
    imports.import_now(upload)
    return upload


def refusal(*lines, **answers):
    upload = send(*lines, **answers)
    assert upload.report.get("refused")
    return str(upload.report)


@pytest.mark.parametrize(
    ("header", "cell", "field", "value"),
    [
        ("Turnaround (days)", "45", "turnaround_days", 45),
        ("turnaround_weeks", "6", "turnaround_days", 42),
        ("TAT in months", "2", "turnaround_days", 60.875),
        ("TAT (working days)", "10", "turnaround_days", 14),
        ("Turnaround", "3 wks", "turnaround_days", 21),
        ("Scrap %", "10", "scrap_percent", 10),
        ("Scrap rate", "12.5%", "scrap_percent", 12.5),
        ("Scrap rate (share)", "0.2", "scrap_percent", 20),
        ("Scrap rate", "0", "scrap_percent", 0),
        ("Fill rate", "0.98", "fill_percent", 98),
        ("Fill rate", "90", "fill_percent", 90),
        ("Qty on hand", "0", "stock_on_hand", 0),
        ("Qty (in stock)", "7", "stock_on_hand", 7),
    ],
)
def test_a_figure_is_read_in_the_unit_of_its_header_or_cell(header, cell, field, value):
    send(f"Part number,{header}", f"P-1,{cell}", f"P-2,{cell}")
    part = Part.objects.get(number="P-1")
    assert (getattr(part, field), part.quantity) == (value, None)


@pytest.mark.parametrize(
    ("header", "cell", "answer", "field", "value"),
    [
        ("Turnaround", "6", {"unit_of:turnarounddays": "weeks"}, "turnaround_days", 42),
        ("Scrap rate", "0.5", {"unit_of:scrappercent": "share"}, "scrap_percent", 50),
        ("Scrap %", "0.5", {"unit_of:scrappercent": "percent"}, "scrap_percent", 0.5),
        ("Qty", "4", {"column:Qty": "stock_on_hand"}, "stock_on_hand", 4),
        ("Qty", "4", {"column:Qty": "quantity"}, "quantity", 4),
        ("Stock (minimum)", "4", {"column:Stock (minimum)": "ignore"}, "stock_on_hand", None),
    ],
)
def test_what_is_unclear_is_asked(header, cell, answer, field, value):
    lines = f"Part number,Name,{header}", f"P-1,Pump,{cell}", f"P-2,Valve,{cell}"
    assert "A question is open" in refusal(*lines)
    assert not Part.objects.exists()
    send(*lines, **answer)
    assert getattr(Part.objects.get(number="P-1"), field) == value


def test_qty_beside_a_stock_column_is_per_aircraft():
    send("Part number,Qty,Stock,Stock date,Bin", "P-1,2,9,2024-03-20,A", "P-2,1,3,2024-03-21,B")
    part = Part.objects.get(number="P-1")
    assert (part.quantity, part.stock_on_hand, part.stock_date) == (2, 9, date(2024, 3, 20))
    assert "older than the stored" in refusal("Part number,Stock,Stock date", "P-1,5,2024-01-20")


def test_a_planners_new_list_replaces_the_figures_and_outdates_nothing(planner):
    values = {"number": "P-1", "unit": "days", "stock_on_hand": 9, "turnaround_days": 10}
    before = save_part(None, None, values | {"stock_date": date(2024, 1, 1), "scrap_percent": 5})
    send("Part number,Stock,Turnaround (days),Scrap %", "P-1,2,30,", user=planner)
    part = Part.objects.get()
    assert (part.stock_on_hand, part.turnaround_days, part.scrap_percent) == (2, 30, 5)
    assert (part.stock_date, part.revision) == (timezone.localdate(), before.revision)
    assert not WaitingChange.objects.exists()


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (("Stock", "P-1,-1"), "below 0"),
        (("Stock", "P-1,2", "P-1,3"), "Two rows give a part different"),
        (("Scrap %", "P-1,120"), "from 0% to 100%"),
        (("Fill rate", "P-1,100%"), "from 50% to 99.9%"),
        (("Turnaround (days)", "P-1,3 shifts"), "unknown unit"),
    ],
)
def test_a_bad_figure_is_named(lines, cause):
    assert cause in refusal(f"Part number,{lines[0]}", *lines[1:])


def test_the_count_is_dated_when_it_is_set():
    part, today = save_part(None, None, {"number": "P-1"}), timezone.localdate()
    assert save_part(None, part.pk, {"stock_on_hand": 0}).stock_date == today
    with pytest.raises(Refused, match="future"):
        save_part(None, part.pk, {"stock_date": today + timedelta(1)})
    assert save_part(None, part.pk, {"stock_on_hand": None}).stock_date is None
