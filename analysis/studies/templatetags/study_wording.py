"""The sentences of a study's page that depend on its stored result.

They are template tags because proposals and evidence reports include the same fragments.
"""

from collections.abc import Mapping
from typing import Any

from django import template
from django.utils.html import format_html

from relweb.core.templatetags.display import badge, number, plain

from ...engine.common import MIN_FAILURES, SIGNIFICANCE
from ...engine.decisions.policy import Task
from ...engine.decisions.verdict import Action

Json = Mapping[str, Any]
register = template.Library()


@register.filter
def explanation(review: Json | None) -> list[tuple[str, bool]]:
    """Each sentence that explains a review, and whether it must stand out as an alarm."""
    if not review:
        return []
    alarms = set()
    if review["alert"] and review["action"] == Action.INSUFFICIENT_DATA:
        said = enumerate(review["explanation"])
        alarms = {i for i, sentence in said if "upper bound" in sentence}
    if review["meets_target"] is False:
        alarms.add(1)
    return [(sentence, i in alarms) for i, sentence in enumerate(review["explanation"])]


@register.filter
def advises_change(review: Json | None) -> bool:
    if not review:
        return False
    return review["action"] in (Action.SHORTEN, Action.EXTEND)


@register.filter
def only_inspects(review: Json | None) -> bool:
    """Whether the reviewed task leaves a unit as old as it was."""
    if not review:
        return False
    return review["policy"]["task"] == Task.INSPECTION


@register.simple_tag
def propose_label(review: Json, unit: str) -> str:
    if review["interval"] == review["policy"]["interval"]:
        return "Propose that"
    return f"Propose {plain(review['interval'])} {unit}"


@register.simple_tag
def rung_badge(rung: Json, review: Json) -> str:
    """A badge that says how a rung stands against the target."""
    limit = review["policy"]["limit"]
    if limit and rung["interval"] > limit:
        return badge("idle", "Past the mandatory limit")
    if rung["proven"]:
        return badge("fine", "Fitted bound meets it")
    if rung["meets"]:
        return badge("fine", "Only the estimate meets it")
    if rung["meets"] is None:
        return badge("unsure", "Not proven")
    return badge("bad", "Misses it")


@register.simple_tag
def record_badge(record: Json, target: float) -> str:
    """A badge that says how a rung stands by the records alone."""
    if record["lower"] >= target:
        return badge("good", "Proven")
    if record["upper"] < target:
        return badge("bad", "Misses it")
    return badge("unsure", "Not watched" if record["value"] is None else "Not proven")


@register.simple_tag
def point_rule(review: Json, unit: str) -> str:
    """What the estimate alone would advise, and why the review differs if it does."""
    action, interval = review["point_action"], review["point_interval"]
    preposition = "at" if action == Action.KEEP else "to"
    if action == review["action"] and interval == review["interval"]:
        comparison = "That is the same as ours."
    elif review["first"]:
        comparison = "Ours also weighs the first inspection, and how sure the estimate is."
    else:
        comparison = "Ours differs because it asks the records for proof, and a change to help."
    return format_html(
        "The paper's rule (Ko), which trusts the estimate alone, says: <strong>{}</strong>. {}",
        f"{action} {preposition} {plain(interval)} {unit}",
        comparison,
    )


@register.simple_tag
def family_advice(opinion: Json, unit: str) -> str:
    """One family's advice, such as "Shorten to 150 h"."""
    action = opinion["action"].capitalize()
    if opinion["action"] == Action.KEEP:
        return action
    return f"{action} to {plain(opinion['interval'])} {unit}"


@register.simple_tag
def cost_advice(cost: Json, unit: str) -> str:
    """What cost alone would advise, and whether the target allows it."""
    if cost["age"]:
        advice = f"On cost alone, the best age is {number(cost['age'])} {unit}."
    else:
        advice = "On cost alone, running to failure is best."
    if cost.get("meets_target"):
        return advice
    allowed = ""
    if cost.get("allowed_age"):
        allowed = f", which allows no more than {number(cost['allowed_age'])} {unit}"
    return f"{advice} That misses the target or the limit{allowed}; safety outranks cost."


@register.simple_tag
def cost_against_target(cost: Json, unit: str) -> str:
    """Whether the cheapest age meets the target, or nothing if that was not judged."""
    if cost.get("meets_target") is None:
        return ""
    if cost["meets_target"]:
        return "Meets it"
    if cost["allowed_age"]:
        return f"Misses it: no more than {number(cost['allowed_age'])} {unit}"
    return "Misses it"


@register.simple_tag
def fit_standing(fit: Json, selected: str | None) -> str:
    """Whether a fit is the selected one, and how its test went."""
    test = ""
    if fit["rejected"]:
        test = "Rejected."
    elif fit["ks"]["p"] is None:
        test = "Could not be tested."
    if fit["name"] == selected:
        return format_html("<strong>Selected.</strong> {}", test)
    if fit["name"] == "weibull3":
        return f"Only if chosen. {test}"
    return test


@register.simple_tag
def subset_fit(subset: Json) -> str:
    """The fit of one mode or group, or why it has none."""
    if not subset["params"]:
        return format_html('<span class="soft">No estimate. {}</span>', subset["reason"])
    fit = f"{subset['family'].capitalize()}: {subset['parameters']}"
    if subset["failures"] < MIN_FAILURES:
        return format_html("{} <small>(few failures: rough)</small>", fit)
    return fit


@register.simple_tag
def group_comparison(test: Json) -> str:
    """What the likelihood-ratio test says of the groups."""
    if test["p"] is None:
        return "Too few groups could be fitted to compare them."
    if test["p"] < SIGNIFICANCE:
        finding = "The groups differ"
    else:
        finding = "The records do not show that the groups differ"
    return (
        f"{finding} (likelihood ratio {number(test['statistic'], 3)} on {test['degrees']} "
        f"degrees of freedom, p = {number(test['p'], 2)})."
    )


@register.simple_tag
def life_remark(age: float | None, oldest: float) -> str:
    """Why a B-life should be doubted, or nothing."""
    if age is None:
        return ""
    if age > oldest:
        return "Beyond the oldest age seen"
    if age < 0:
        return "Before age 0, which is impossible"
    return ""


@register.simple_tag
def outcomes_basis(yearly_use: float | None, unit: str) -> str:
    """The amount of use that the outcomes are counted over."""
    if yearly_use:
        return f"A year, at {number(yearly_use)} {unit} of fleet use"
    return f"Per 1,000 {unit} of use"


@register.simple_tag
def choices_heading(of_part: bool) -> str:
    """The heading of the choices form. A part brings its own interval; a life table does not."""
    if of_part:
        return "Change the family, method or lives"
    return "Change the family, method or lives, or review an interval"
