import pytest

from fleet.models import Part

from .test_stock_lists import refusal, send

pytestmark = pytest.mark.django_db


def limits():
    return list(Part.objects.values_list("interval", "unit", "calendar_months"))


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Interval,Calendar limit (months)", "600,24"),
        ("interval,calendar_months", "600,24"),
        ("Interval,Calendar limit (years)", "600,2"),
        ("Interval,Calendar limit", "600,24 MO"),
        ("Interval (months),Interval (FH)", "24,600"),
        ("TBO hrs,TBO yrs", "600,2"),
    ],
)
def test_the_calendar_limit_has_a_column_of_its_own(headers, cells):
    send(f"Part number,{headers}", f"P-1,{cells}")
    assert limits() == [(600, "hours", 24)]


def test_an_interval_cell_may_name_both_limits_or_the_calendar_alone():
    cells = {
        "600 h or 24 months": (600, "hours", 24),
        "600FH/24MO": (600, "hours", 24),
        "2 years / 1200 FC": (1200, "cycles", 24),
        "600 flight hours or 24 calendar months (whichever comes first)": (600, "hours", 24),
        "1.5 yrs": (None, "hours", 18),
        "450": (450, "hours", None),
    }
    send("Part number,Interval", *(f"P-{i},{cell}" for i, cell in enumerate(cells)))
    assert limits() == list(cells.values())


@pytest.mark.parametrize(
    ("headers", "cells", "cause"),
    [
        ("Interval", "600/24", "Not a number"),
        ("Interval", "600 h or 24 m", "one figure of use"),
        ("Interval", "600FH/400FC", "one figure of use"),
        ("Interval", "600FH/400FC/24MO", "Not a number"),
        ("Interval", "600 h or 24 months whichever is later", "Not a number"),
        ("Interval,Life unit", "600FH/24MO,cycles", "not in the part's life unit"),
        ("Interval,Life unit", "90 days,hours", "not in the part's life unit"),
        ("Interval,Calendar months", "600FH/24MO,12", "two different calendar limits"),
        ("Interval,Calendar months", "600,1.5", "whole number of months"),
        ("Interval,Calendar months", "600,0", "whole number of months"),
    ],
)
def test_a_cell_that_is_not_understood_is_refused(headers, cells, cause):
    assert cause in refusal(f"Part number,{headers}", f"P-1,{cells}")
    assert not Part.objects.exists()


@pytest.mark.parametrize(
    ("header", "cell", "answer", "months"),
    [
        ("Calendar limit", "2", {"unit_of:calendarmonths": "years"}, 24),
        ("Calendar limit (days)", "730", {"unit_of:calendardays": "nominal"}, 24),
        # 24 months that hold a leap day are 731 days.
        ("Interval (days)", "730", {"unit_of:calendardays": "shorter"}, 23),
        ("Life limit (years)", "10", {"column:Life limit (years)": "calendar_months"}, 120),
    ],
)
def test_what_is_unclear_is_asked(header, cell, answer, months):
    lines = f"Part number,Interval,{header}", f"P-1,600,{cell}"
    assert "A question is open" in refusal(*lines)
    send(*lines, **answer)
    assert limits() == [(600, "hours", months)]


def test_days_alone_are_still_a_life_unit():
    send("Part number,Interval (days)", "P-1,90")
    assert limits() == [(90, "days", None)]
