import pytest

from fleet.administration import save_part
from fleet.grading import suggest
from fleet.models import Grade, Ladder, Part
from relweb.core.errors import Refused
from relweb.core.models import AuditEntry
from tests.helpers import approve_waiting, set_up


@pytest.fixture
def part(db):
    Part.objects.create(number="P", duty="fuel", labour_share=10)
    return set_up("P", grade=1)


@pytest.mark.parametrize(
    ("attributes", "grade", "downgrade"),
    [
        ({"duty": "weapon_release", "labour_share": 9.9, "cost_share": 4.9}, 1, False),
        ({"duty": "structure", "labour_share": 10}, 1, True),
        ({"duty": "time_change", "cost_share": 5}, 1, True),
        ({"duty": "other", "cost_share": 50}, 2, False),
        ({"duty": "no_effect"}, 3, False),
    ],
)
def test_kos_rules_suggest_a_grade_and_only_offer_the_downgrade(attributes, grade, downgrade):
    suggestion = suggest(Part(**attributes))
    assert (suggestion.grade, bool(suggestion.downgrade)) == (grade, downgrade)


@pytest.mark.parametrize(("number", "message"), [(3, "downgrade for cost"), (2, "suggest grade 1")])
def test_another_grade_needs_a_written_reason(part, admin, number, message):
    values = {"grade": Grade.objects.get(number=number)}
    with pytest.raises(Refused, match=message):
        save_part(admin, part.pk, values)
    save_part(admin, part.pk, values, reason="Board minute 12")
    approve_waiting()
    entry = AuditEntry.objects.filter(action="Changed a part").latest("pk")
    assert (entry.actor, entry.summary) == ("admin", f"grade: Grade 1 → Grade {number}")
    assert entry.reason == Part.objects.get().grade_reason
    assert entry.reason.startswith("Board minute 12 (Change ")


@pytest.mark.parametrize(
    "values",
    [{"interval": 1200}, {"interval": None}, {"task": "inspection", "first_interval": 1200}],
)
def test_an_admin_cannot_lengthen_an_interval_round_the_reviewers(part, admin, values):
    with pytest.raises(Refused, match="approved proposal"):
        save_part(admin, part.pk, values, reason="Trust me")


def test_a_new_directive_can_shorten_it_at_once(part, admin):
    with pytest.raises(Refused, match="mandatory limit"):
        save_part(admin, part.pk, {"limit": 500}, reason="AD")
    save_part(admin, part.pk, {"limit": 500, "interval": 500}, reason="AD")
    assert list(part.intervals.order_by("pk").values_list("previous", "interval")) == [
        (None, 600),
        (600, 500),
    ]


def test_a_form_opened_before_an_approval_does_not_undo_it(part, admin):
    form = admin.client.get(f"/parts/{part.pk}/edit/").context["form"]
    shown = {field.name: field.value() for field in form if field.value() not in (None, False)}
    Part.objects.update(interval=300)
    data = shown | {f"initial-{name}": value for name, value in shown.items()} | {"name": "Pump"}
    assert admin.client.post(f"/parts/{part.pk}/edit/", data).status_code == 302
    assert Part.objects.values_list("name", "interval").get() == ("Pump", 300)


@pytest.mark.parametrize("rungs", ["600, 1,200", "1,200", "150, -3", "a, b", "nan"])
def test_an_unclear_ladder_is_refused(admin, rungs):
    admin.client.post("/ladders/new/", {"name": "T", "unit": "hours", "rungs": rungs})
    assert not Ladder.objects.exists()


@pytest.mark.parametrize("rungs", ["50,100,1200", "1200 / 100 / 50", "50, 100, 1200"])
def test_a_ladder_is_typed_in_any_usual_way(admin, rungs):
    admin.client.post("/ladders/new/", {"name": "T", "unit": "hours", "rungs": rungs})
    assert Ladder.objects.get().rungs == [50, 100, 1200]


def test_a_target_typed_as_a_percentage_is_refused(admin):
    assert (
        "such as 0.9773"
        in admin.client.post("/grades/1/", {"name": "x", "target": 99.87, "reason": "y"}).text
    )
    assert Grade.objects.get(number=1).target == 0.9987
