import pytest

from analysis.reviews.models import Evidence
from relweb.core.errors import Refused
from tests.reviews.proposals.helpers import decide


def test_altered_evidence_is_not_approved(submit, reviewer):
    proposal, other = submit(), submit(interval=150, justification="Safer")
    Evidence.objects.filter(pk=proposal.evidence_id).update(data=other.evidence.data)
    with pytest.raises(Refused, match="checksum"):
        decide(proposal, reviewer)
