import pytest

from fleet.importing import services
from fleet.importing.storing.ledgers import ledgers_after
from fleet.models import Event
from tests.helpers import SIX_PUMP_LIVES, SIX_PUMPS, in_order, log, receive, store

pytestmark = pytest.mark.django_db

ROWS = SIX_PUMPS.splitlines()[1:]


@pytest.mark.parametrize("stored", [0, 9, 19, 20])
def test_a_checked_file_gives_the_lives_that_storing_it_would(stored):
    if stored:
        store(log(*ROWS[:stored]))
    [(number, unit, ledger)] = ledgers_after(
        services.check_now(receive(log(*ROWS[max(stored - 2, 0) :])))
    )
    assert (number, unit, Event.objects.count()) == ("P-100", "hours", stored)
    assert in_order((x.serial, x.entry, x.lower, x.upper) for x in ledger.lives) == SIX_PUMP_LIVES
