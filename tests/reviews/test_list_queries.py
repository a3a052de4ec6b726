import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.helpers import log, set_up, store, work

pytestmark = pytest.mark.django_db


LISTS = (
    "/ /due/ /parts/ /aircraft/ /serials/ /events/ /imports/ /quality/ "
    "/studies/?by=review /audit/ /jobs/"
)


def test_list_pages_use_a_fixed_number_of_queries(admin):
    def queries():
        work()
        used = {}
        for address in LISTS.split():
            with CaptureQueriesContext(connection) as context:
                assert admin.client.get(address).context["list"]["rows"]
            used[address] = len(context)
        return used

    def add(number):
        store(
            log(*(f"2020-01-01,install,T{number},1,N{number},{serial},0,,0,," for serial in "ab"))
        )
        set_up(f"N{number}")

    add(0)
    few = queries()
    for number in range(1, 8):
        add(number)
    assert queries() == few
