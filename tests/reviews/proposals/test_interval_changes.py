from datetime import timedelta

import pytest
from django.utils import timezone

from analysis.reviews.models import Proposal
from analysis.reviews.proposals.interval_changes import apply_due_changes
from fleet.administration import save_part
from fleet.models import Part
from relweb.core.errors import Refused
from tests.reviews.proposals.helpers import CHANGES, decide, interval, propose_first


@pytest.mark.parametrize("meanwhile", [None, "a new interval"])
def test_a_change_waits_for_its_effective_date(submit, reviewer, monkeypatch, meanwhile):
    proposal, today = submit(), timezone.localdate()
    with pytest.raises(Refused, match="past"):
        decide(proposal, reviewer, effective=today - timedelta(1))
    decide(proposal, reviewer, effective=today + timedelta(5))
    assert interval() == 600
    if meanwhile:
        CHANGES[meanwhile]()
    monkeypatch.setattr(timezone, "localdate", lambda: today + timedelta(5))
    apply_due_changes()
    # Taking 600 h down to 500 h must not rid anyone of an approved 300 h.
    proposal = Proposal.objects.get()
    assert (interval(), proposal.state) == (300, "approved")
    assert proposal.change.previous == (500 if meanwhile else 600)


def test_a_waiting_change_never_undoes_an_earlier_first_inspection(
    late_first, planner, reviewer, monkeypatch
):
    later = timezone.localdate() + timedelta(5)
    decide(propose_first(late_first, planner, 300), reviewer, effective=later)
    save_part(None, late_first.pk, {"first_interval": 150}, reason="A directive")
    monkeypatch.setattr(timezone, "localdate", lambda: later)
    apply_due_changes()
    assert (Part.objects.get().first_interval, Proposal.objects.get().state) == (150, "superseded")
