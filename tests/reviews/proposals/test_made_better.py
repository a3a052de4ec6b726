"""A grade-2 part at 300 h with an Extend verdict, and twelve more failures from 40 to 480 h.

200 units have passed 600 h unfailed, and 0.05 ** (1 / 200) = 0.985 proves 0.9773 there. With the
twelve, 7 of 212 fail by 300 h: R = 0.967, a miss. They come at an even rate, so a shorter interval
would not help.
"""

import hashlib
import html
import json
import zlib

import pytest

from analysis.reviews.models import Evidence, Proposal, Step, Verdict
from analysis.reviews.proposals import evidence, workflow
from analysis.reviews.verdicts.fleet_review import set_standing_choices
from fleet import entries
from fleet.importing import services as imports
from fleet.models import Event
from relweb.core.errors import Refused
from tests.helpers import set_up, store, study_of, work

HEADER = "date,event,aircraft,part_number,serial,tsn,reason,group"
AGES = range(40, 481, 40)
EXTENSION = {"interval": 600, "maintenance_ready": True, "supply_ready": True}
COUNTED = (
    "With these 12 failures counted, the verdict would be: keep 300 h, which misses the target."
)
WHOLE = "The whole part's records, with no assumptions, say: keep 300 h, which misses the target."


def units(prefix, ages, reason, group):
    rows = [HEADER]
    for i, age in enumerate(ages):
        unit = f"{prefix}{i},P-1,{prefix}-{i}"
        rows += [f"2020-01-01,install,{unit},0,,{group}"]
        rows += [f"2021-01-01,remove,{unit},{age},{reason},{group}"]
    return "\n".join(rows)


TWELVE = units("B", AGES, "unscheduled", "Desert")


@pytest.fixture
def part(db):
    store(units("G", range(610, 806), "scheduled", "Coast"))
    store(units("W", (700, 740, 770, 800), "worn", "Coast"))
    return set_up("P-1", interval=300)


def propose(study, user, justification=""):
    values = EXTENSION | {"justification": justification}
    return workflow.save(Proposal(study=study), user, values, submit=True)


def pages(proposal, reviewer):
    addresses = [proposal.get_absolute_url(), f"/proposals/{proposal.pk}/evidence/"]
    return [html.unescape(reviewer.client.get(address).text) for address in addresses]


def accept(text, user, replace=False, **options):
    upload = imports.receive("twelve.csv", len(text), [text.encode()], user, **options)
    imports.accept(upload, user, replace=replace)
    work(review=False)
    upload.refresh_from_db()
    assert upload.state == "stored", upload.report
    return upload


def void(user):
    accept(TWELVE, user)
    for event in Event.objects.filter(code="unscheduled"):
        entries.void(user, event, "Not ours")
    return "Voided", "Not ours"


def undo(user):
    imports.start_undo(accept(TWELVE, user), user, "Wrong file")
    work(review=False)
    return "The import of twelve.csv was undone", "Wrong file"


def replace(user):
    accept(TWELVE, user)
    accept(TWELVE.replace("unscheduled", "scheduled"), user, replace=True)
    return "Replaced by an import", "Changed in twelve.csv, row"


def remap(user):
    accept(TWELVE, user, answers={"reason:unscheduled": "scheduled"})
    return "Not counted as a failure", "The code “unscheduled” was read as “Scheduled”."


def undo_and_remap(user):
    undo(user)
    return remap(user)


@pytest.mark.parametrize("way", [void, undo, replace, remap, undo_and_remap])
def test_the_evidence_leads_with_the_twelve_however_they_went(way, part, planner, reviewer):
    what, why = way(planner)
    study = study_of(part, planner)
    assert study.result["review"]["action"] == "extend"
    listed = study.result["made_better"]["entries"]
    assert [(e["serial"], e["age"], e["date"]) for e in listed] == [
        (f"B-{i}", age, "2021-01-01") for i, age in enumerate(AGES)
    ]
    for entry in listed:
        (act,) = (act for act in entry["acts"] if what in act["what"])
        assert (act["who"], why in act["why"], bool(act["when"])) == ("planner", True, True)
    assert reviewer.client.get(act["link"]).status_code == 200

    with pytest.raises(Refused, match=COUNTED):
        propose(study, planner)
    proposal = propose(study, planner, "They were another operator's")
    for page in pages(proposal, reviewer):
        opening = page.partition("They were another operator's")[0]
        assert COUNTED in opening
        assert why in opening
    assert proposal.evidence.content["study"]["result"]["made_better"]["entries"] == listed


def test_twelve_undone_and_imported_again_unchanged_are_not_listed(part, planner):
    undo(planner)
    accept(TWELVE, planner)
    result = study_of(part, planner).result
    assert result["made_better"]["entries"] == []
    assert [result["review"][key] for key in ("action", "meets_target")] == ["keep", False]


def test_with_nothing_to_show_one_line_says_so(part, planner, reviewer):
    for page in pages(propose(study_of(part, planner), planner), reviewer):
        assert "Nothing made this part look better" in page


def test_a_study_of_one_good_group_stands_beside_the_whole_part(part, planner, reviewer):
    store(TWELVE)
    study = study_of(part, planner, group="Coast")
    assert study.result["review"]["action"] == "extend"
    assert WHOLE in html.unescape(reviewer.client.get(study.get_absolute_url()).text)
    with pytest.raises(Refused, match=WHOLE):
        propose(study, planner)
    for page in pages(propose(study, planner, "Coast only"), reviewer):
        assert WHOLE in page.partition("Coast only")[0]


@pytest.mark.parametrize(
    "choices",
    [
        {"shape": 6},
        {"family": "weibull", "given": {"shape": 3, "scale": 5000}},
        {"exclusions": {f"B-{i}#1": "Sand" for i in range(12)}},
        {"date_from": "2021-01-02"},
    ],
)
def test_adopted_choices_never_hide_a_missed_target(choices, part, planner):
    store(TWELVE)
    set_standing_choices(part, choices, planner, "The maker says so")
    work()
    home = planner.client.get("/")
    assert home.context["counts"]["n_misses"] == 1
    assert "The whole part, with no assumptions: keep 300 h, which misses the target." in home.text
    assert "<strong>keep 300 h, which misses" in planner.client.get(part.get_absolute_url()).text
    study = Verdict.objects.get().study
    planner.client.get(study.get_absolute_url())
    work()
    page = html.unescape(planner.client.get(study.get_absolute_url()).text)
    assert WHOLE in page
    assert (COUNTED in page) == ("exclusions" in choices)
    # The dates also leave out the four that wore out.
    assert (COUNTED.replace("12", "16") in page) == ("date_from" in choices)


def test_choices_that_no_longer_apply_do_not_hide_a_missed_target(part, planner):
    store(TWELVE + "\n2021-01-01,install,X,P-1,X,0,,")
    Event.objects.filter(serial__number="X").update(undated=True)
    set_standing_choices(part, {"date_from": "2020-06-01"}, planner, "New supplier")
    work()
    assert planner.client.get("/").context["counts"]["n_misses"] == 1


def test_bad_rows_count_against_an_extension(part, planner):
    store(units("B", ["x"] * 12, "failure", "Coast"), skip=True)
    found = study_of(part, planner).result["made_better"]
    assert found["counts"] == {"failure": 0, "row": 12, "use": 0}
    assert found["uncorrected"]["action"] == "keep"


def test_evidence_frozen_before_this_still_renders_with_its_checksum(part, planner, reviewer):
    proposal = propose(study_of(part, planner), planner)
    content = proposal.evidence.content
    del content["study"]["result"]["made_better"]
    text = json.dumps(content).encode()
    checksum = hashlib.sha256(text).hexdigest()
    old = Evidence.objects.create(checksum=checksum, data=zlib.compress(text))
    assert evidence.intact(old)
    proposal.steps.create(action=Step.Action.SUBMITTED, evidence=old, user=planner)
    report = pages(proposal, reviewer)[1]
    assert "made before Relweb looked for changes" in report
    assert checksum in report
