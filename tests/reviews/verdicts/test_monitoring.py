from datetime import date

import pytest
from pytest import approx

from analysis.reviews.models import Verdict
from analysis.reviews.verdicts.monitoring import Monitor
from fleet.models import Part
from tests.helpers import SIX_PUMPS, ledger, log, store, work

pytestmark = pytest.mark.django_db


def test_monitoring_counts_removals_against_use():
    store(SIX_PUMPS)
    monitor = Monitor(Part.objects.get(), ledger())
    # The seven lives hold 4,330 h; three failures and one no-fault-found removal are unscheduled.
    assert (monitor.mtbur, monitor.no_fault_share) == (approx(4330 / 4), 0.25)
    removals, use = monitor.monthly
    assert (removals.sum(), use.sum(), str(monitor.months[removals.argmax()])) == (
        4,
        approx(4330),
        "2020-09-01",
    )


def test_a_burst_of_removals_raises_the_alert_and_names_the_serial(planner):
    rows = ["2020-01-01,install,A1,1,P-100,bad,0,,0,,", "2021-12-28,reading,A1,,,,,,727,,"]
    for day in (5, 10, 15, 20):
        rows += [
            f"2021-12-{day:02},{event},A1,1,P-100,bad,,,{699 + day},nff,"
            for event in ("remove", "install")
        ]
    store(log(*rows))
    work()
    monitor = Monitor(Part.objects.get(), ledger())
    assert (monitor.alerts, Verdict.objects.get().rate_alert) == (["2021-12"], True)
    assert monitor.repeaters() == [{"serial": "bad", "removals": 4, "quick": 3, "no_fault": 4}]
    change = monitor.around(date(2021, 12, 1), None, None)
    assert (change.before, change.after) == (0, approx(4000 / 28))
    assert (
        "above the alert level in 2021-12"
        in planner.client.get(f"/parts/{monitor.part.pk}/monitoring/").text
    )
