"""What the proposal tests share."""

from analysis.reviews.models import Proposal
from analysis.reviews.proposals import workflow
from fleet.administration import save_grade
from fleet.models import Grade, Part
from relweb.core.models import Notice
from tests.helpers import log, set_up, store, study_of

SUPPORTED = {"interval": 300, "maintenance_ready": True, "supply_ready": True}


def decide(proposal, user, decision="approve", **more):
    workflow.decide(proposal, user, decision, "Because", proposal.evidence.checksum, **more)
    proposal.refresh_from_db()


def interval():
    return Part.objects.get(number="PUMP").interval


def propose_first(part, user, first, **values):
    values = SUPPORTED | {"interval": 25, "first_interval": first} | values
    return workflow.save(Proposal(study=study_of(part, user)), user, values, submit=True)


def stricter_target():
    grade = Grade.objects.get(number=2)
    grade.target = 0.99
    save_grade(None, grade, "New rule")


CHANGES = {
    "a new event": lambda: store(log("2020-01-01,install,NEW,1,PUMP,x,0,,1,,")),
    "a new reading": lambda: store(log("2024-07-30,reading,PUMP01,,,,,,9000,,")),
    "a new grade": lambda: set_up("PUMP", grade=1),
    "a new interval": lambda: set_up("PUMP", interval=500),
    "a new target": stricter_target,
}


def told(words):
    """The accounts that have had a notice with these words, once for each notice."""
    return sorted(
        Notice.objects.filter(text__contains=words).values_list("user__username", flat=True)
    )
