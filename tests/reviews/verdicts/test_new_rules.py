import pytest

from analysis.reviews.models import Verdict
from analysis.studies.models import Study
from fleet.models import Part
from fleet.models.uploads import pack
from tests.fleet.records import keep, off
from tests.helpers import work

pytestmark = pytest.mark.django_db


def test_only_a_part_whose_lives_now_differ_is_reviewed_again_and_its_study_is_kept():
    keep(*(off(age, str(age), tsn=age, part=part) for part in ("P", "Q") for age in (100, 200)))
    work()
    old = Study.objects.get(part__number="P")
    # As an earlier release left it, having lost a failure.
    Study.objects.filter(pk=old.pk).update(life_data=pack(old.lives[:1]))
    Part.objects.update(ledger_rules=1)
    work()
    assert [len(study.lives) for study in Study.objects.filter(part=old.part).order_by("pk")] == [
        1,
        2,
    ]
    assert [study.outdated for study in Study.objects.filter(part__number="Q")] == [False]
    assert Study.objects.get(pk=old.pk).outdated
    assert all(verdict.current for verdict in Verdict.objects.all())
