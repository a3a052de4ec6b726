from datetime import date

import pytest

from analysis.reviews.models import DueItem
from tests.helpers import SIX_PUMPS, log, set_up, store, work

pytestmark = pytest.mark.django_db


def test_the_due_list_has_remaining_use_and_expected_dates():
    store(SIX_PUMPS)
    set_up("P-100", interval=860)
    work()
    due = [(item.serial.number, item.remaining) for item in DueItem.objects.order_by("order")]
    assert due == [("004", -20), ("001", 10), ("006", 410)]
    # A1 flew 680 h in the 417 days to its last reading, so 10 h take 6 days.
    assert DueItem.objects.get(remaining=10).expected == date(2022, 7, 6)


def test_an_inspection_is_due_from_the_last_one_and_a_known_defect_at_once():
    rows = [f"2020-01-01,install,A1,{serial},P-100,{serial},0,,0,," for serial in "abc"]
    rows += [
        "2020-03-01,inspect,A1,b,P-100,b,,,90,clear,",
        "2020-03-01,inspect,A1,c,P-100,c,,,90,cracked,",
    ]
    store(log(*rows, "2020-04-01,reading,A1,,,,,,100,,"))
    set_up("P-100", interval=150, first_interval=600, task="inspection")
    work()
    assert [(i.serial.number, i.remaining) for i in DueItem.objects.order_by("order")] == [
        ("c", 0),
        ("b", 140),
        ("a", 500),
    ]
