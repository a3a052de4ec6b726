import io

import openpyxl
import pytest
from django.core.exceptions import PermissionDenied

from fleet.importing import services
from fleet.models import Part, SkippedRow
from relweb.core.errors import Refused
from tests.helpers import (
    SIX_PUMP_LIVES,
    SIX_PUMPS,
    counts,
    lives,
    preview,
    store,
    study_of,
    work,
    workbook,
)

pytestmark = pytest.mark.django_db


def test_bad_rows_download_as_a_workbook_that_can_be_mended_and_sent_again(planner):
    upload = store(SIX_PUMPS.replace("2021-12-01", "=yesterday"), skip=True)
    response = planner.client.get(f"{upload.get_absolute_url()}bad-rows/")
    book, mended = openpyxl.load_workbook(io.BytesIO(response.getvalue())), io.BytesIO()
    assert (book.active["A2"].value, book.active["A2"].data_type) == ("=yesterday", "s")
    assert [cell.value for cell in book.active[2][-2:]] == [
        19,
        'Not a date: "=yesterday" under "date"',
    ]
    assert list(SkippedRow.objects.values_list("serial")) == [("003",)]
    assert "rows_skipped" in {
        w["code"] for w in study_of(Part.objects.get(), planner).result["warnings"]
    }
    book.active["A2"] = "2021-12-01"
    book.save(mended)
    assert (counts(store(mended.getvalue())), lives()) == ((1, 0, 0), SIX_PUMP_LIVES)
    assert not SkippedRow.objects.exists()


def test_the_original_file_is_kept(reviewer):
    data = SIX_PUMPS.encode("utf-16")
    assert reviewer.client.get(f"{store(data).get_absolute_url()}original/").getvalue() == data


def test_only_an_admin_accepts_a_list_that_sets_grades(planner, admin, reviewer):
    upload = preview("Part number,Grade\nP-100,3", planner)
    with pytest.raises(PermissionDenied):
        services.accept(upload, reviewer)
    with pytest.raises(Refused, match="an admin must accept"):
        services.accept(upload, planner)
    services.accept(upload, admin)
    work()
    assert Part.objects.get().grade.number == 3


def test_a_workbook_with_a_sheet_left_out_is_accepted_at_one_press(planner):
    log_rows = [row.split(",") for row in SIX_PUMPS.splitlines()]
    upload = preview(workbook(Notes=[["Contract", "Ends"], [1, 2030]], Log=log_rows), planner)
    planner.client.post(f"{upload.get_absolute_url()}act/", {"accept": ""})
    work()
    assert lives() == SIX_PUMP_LIVES
