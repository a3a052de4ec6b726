"""The sentences of a trial's page and notices."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from ...engine.decisions.policy import Task
from ...engine.decisions.trial import Rule, risk
from ...engine.wording.numbers import amount, counted, listed, rung_name
from ..badges import Badge
from ..models import Trial, TrialSerial
from ..schedule.calendar_use import calendar_note

State = TrialSerial.State
EXTENDED = "Its extension is in force."
TONES: dict[str, str] = {
    Trial.State.SUBMITTED: "unsure",
    Trial.State.RUNNING: "fine",
    Trial.State.SUCCEEDED: "good",
    Trial.State.CLOSED: "good",
    Trial.State.STOPPED: "bad",
}
SERIAL_TONES: dict[str, str] = {State.FLYING: "fine", State.PASSED: "good", State.FAILED: "bad"}


def state_badge(trial: Trial) -> Badge:
    if trial.outdated:
        return Badge("warn", "Outdated")
    return Badge(TONES.get(trial.state, "idle"), trial.get_state_display())


def serial_badge(trial: Trial, row: TrialSerial) -> Badge:
    if row.state == State.FLYING and not trial.live:
        return Badge("idle", "Back on the interval" if trial.started else "Drawn")
    return Badge(SERIAL_TONES.get(row.state, "idle"), row.get_state_display())


def passes_needed(trial: Trial) -> int:
    rule = Rule(**trial.rule)
    return max(rule.needed, sum(rule.by_group.values()))


def headline(trial: Trial, rows: Sequence[TrialSerial]) -> str:
    age, rule = rung_name(trial.age, trial.unit), Rule(**trial.rule)
    if not trial.started:
        interval = rung_name(trial.interval, trial.unit)
        return f"Let {counted(rule.places, 'serial')} fly to {age} instead of {interval}."
    if trial.state == Trial.State.STOPPED:
        return f"The trial has stopped. {trial.outcome}"
    if trial.succeeded:
        return f"The trial succeeded. {trial.outcome}"
    counts = Counter(row.state for row in rows)
    return (
        f"{counts[State.PASSED]:,} of the {passes_needed(trial):,} serials needed have reached "
        f"{age}, with {counted(counts[State.FAILED], 'failure')} of {rule.allowed} allowed."
    )


def standing(trial: Trial, rows: Sequence[TrialSerial]) -> list[str]:
    """Return what the trial's serials are due at now, and what happens next."""
    age, interval = (rung_name(value, trial.unit) for value in (trial.age, trial.interval))
    if trial.state == Trial.State.SUCCEEDED:
        return [
            f"Until an extension is in force, the trial's serials stay due at {age} and no later. "
            f"Every other serial, and every new life, is due at {interval}."
        ]
    if not trial.live:
        return [back_on_interval(trial)] if trial.started else []
    rule, counts = Rule(**trial.rule), Counter(row.state for row in rows)
    in_doubt = [f"Serial {serial}: {why}" for serial, why in sorted(trial.doubts.items())]
    if in_doubt:
        in_doubt.insert(0, "It cannot succeed until these records are mended.")
    if rule.met(row.group for row in rows if row.state == State.PASSED):
        return in_doubt or [
            "Enough serials have passed, but the part's verdict is not Extend. The part's page "
            "says what stands in the way. No proposal is drafted until that is settled."
        ]
    waiting = max(rule.places - len(rows) + counts[State.DROPPED], 0)
    return [
        f"Still flying: {counts[State.FLYING]:,}. Dropped out: {counts[State.DROPPED]:,}. "
        f"Places that wait for a later install: {waiting:,}.",
        _ending(trial),
        *in_doubt,
    ]


def plan(trial: Trial) -> list[str]:
    """Return the rule as it was fixed beforehand."""
    rule, age = Rule(**trial.rule), rung_name(trial.age, trial.unit)
    shown = "pass an inspection at" if trial.task == Task.RESTORING_INSPECTION else "reach"
    first = "the first failure"
    if rule.allowed:
        first = f"failure number {rule.allowed + 1}"
    sentences = [
        f"It succeeds when {counted(passes_needed(trial), 'serial')} {shown} the full {age} "
        "without a failure, and the part's verdict is Extend.",
        *(
            f"{count:,} of them must be in the group “{name}”, which fails sooner than the rest."
            for name, count in sorted(rule.by_group.items())
        ),
        f"It stops at {first} among its serials, or if more than {rule.places:,} drop out. It also "
        "stops if the interval in force misses its target, or if the part's interval, task, unit, "
        "target or limit no longer allows it.",
        "Serials are drawn by lot, across groups and aircraft. One that is removed, overhauled or "
        "restored early drops out, and the next in the lot takes its place.",
    ]
    if trial.part.calendar_months and (trial.live or not trial.started):
        sentences.append(
            f"{calendar_note(trial.part, trial.age)} No serial may fly past it, and one is drawn "
            f"only if it is known to have the time to reach {age}."
        )
    if trial.installed < rule.places:
        sentences.append(
            f"Only {trial.installed:,} of the {rule.places:,} serials can take part at the start. "
            f"The other {rule.places - trial.installed:,} are drawn from later installs."
        )
    sentences.append(
        f"It is sized so that a part which misses its {trial.target:.10g} target at {age} succeeds "
        f"at most {100 * risk(trial.earlier):.2g}% of the time. That is stricter than a verdict, "
        "so that all of a part's trials together risk under 5%."
    )
    return sentences if trial.started else [*sentences, _ending(trial)]


def _ending(trial: Trial) -> str:
    if not trial.expected:
        return "Its end cannot be estimated, because too few rates of use are known."
    return f"At the recent rate of use it should end in about {trial.expected:%B %Y}."


def broken_rule(trial: Trial, rows: Sequence[TrialSerial]) -> str:
    rule = Rule(**trial.rule)
    failed = [row for row in rows if row.state == State.FAILED]
    if len(failed) <= rule.allowed:
        return f"More than {rule.places:,} serials dropped out."
    names = listed([f"{row.serial} at {amount(row.age, trial.unit)}" for row in failed])
    return f"The rule allows {counted(rule.allowed, 'failure')}, and these failed: {names}."


def success(trial: Trial, passed: int, failed: int) -> str:
    age = rung_name(trial.age, trial.unit)
    return f"{counted(passed, 'serial')} reached {age}, with {counted(failed, 'failure')}."


def back_on_interval(trial: Trial, most: int = 500) -> str:
    overdue = f"These were overdue at once: {listed(trial.overdue, most)}." if trial.overdue else ""
    return f"Its serials are back on the part's interval. {overdue or 'None was overdue.'}"


def earlier_trials(trial: Trial) -> list[tuple[Trial, str]]:
    """Return each trial of the part that started before this one, and what became of it."""
    started = trial.part.trials.exclude(started=None).filter(created__lt=trial.created)
    return [(one, f"{one} is {one.state}. {one.outcome}") for one in started.order_by("pk")]
