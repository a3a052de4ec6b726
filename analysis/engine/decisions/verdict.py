"""What an interval review gives."""

from __future__ import annotations

from dataclasses import dataclass

from ..common import Code
from .policy import Policy


class Action(Code):
    SHORTEN = "shorten"
    KEEP = "keep"
    EXTEND = "extend"
    INSUFFICIENT_DATA = "insufficient_data"


class Cause(Code):
    """The rule that decided a review."""

    BELOW_TARGET = "below_target"
    NO_RUNG_MEETS = "no_rung_meets"
    PROVEN = "proven"
    NEXT_RUNG_MISSES = "next_rung_misses"
    EVIDENCE_LACKING = "evidence_lacking"
    BEYOND_DATA = "beyond_data"
    MANDATORY_LIMIT = "mandatory_limit"
    TOP_OF_LADDER = "top_of_ladder"
    FEW_FAILURES = "few_failures"
    UNPROVEN = "unproven"
    FIRST_UNPROVEN = "first_unproven"
    FIRST_TOO_LATE = "first_too_late"
    NO_INTERVAL_HELPS = "no_interval_helps"
    GROUP_MISSES = "group_misses"
    GROUP_UNPROVEN = "group_unproven"
    FAILURES_SET_ASIDE = "failures_set_aside"
    REMOVALS_MISSING = "removals_missing"
    AGES_UNWATCHED = "ages_unwatched"
    CONTRADICTED = "contradicted"
    OLDEST_IN_DOUBT = "oldest_in_doubt"


class Basis(Code):
    """What proves that a rung meets the target."""

    RECORDS = "records"
    RISING_HAZARD = "rising_hazard"
    ASSUMED = "assumed"


class Judge(Code):
    """What says whether the present interval meets the target."""

    FIT = "fit"
    RECORDS = "records"


@dataclass(frozen=True)
class Record:
    """What the records say of a rung. `value` is NaN unless every age up to it was watched."""

    interval: float
    value: float
    lower: float
    upper: float
    passed: int
    failed: int


@dataclass(frozen=True)
class Rung:
    interval: float
    value: float
    lower: float
    upper: float
    failures_per_1000: float
    planned_per_1000: float


@dataclass(frozen=True)
class Opinion:
    """One plausible family's view of the present interval and of the next rung."""

    family: str
    present: float
    next_value: float
    next_lower: float
    action: Action
    interval: float


@dataclass(frozen=True)
class Evidence:
    """So many more units must reach this age unfailed, in each of `groups` if there are any."""

    units: int
    age: float
    groups: tuple[str, ...] = ()


@dataclass(frozen=True)
class Review:
    """`cause` names the rule that decided; `explain` in `wording` puts it into sentences.

    For an inspection that does not restore, `first` is the reliability from new at the first
    inspection in force, and `first_interval` is the age advised for it.
    """

    action: Action
    interval: float
    meets_target: bool | None
    cause: Cause | None
    policy: Policy
    rungs: tuple[Rung, ...] = ()
    alert: bool = False
    age_at_target: float | None = None
    point_action: Action | None = None
    point_interval: float | None = None
    opinions: tuple[Opinion, ...] = ()
    evidence: Evidence | None = None
    first: Rung | None = None
    first_interval: float | None = None
    # What an extension rests on, or an assumption that another verdict rests on.
    basis: Basis | None = None
    # The lower bound that proved an extension.
    bound: float | None = None
    records: tuple[Record, ...] = ()
    first_record: Record | None = None
    judge: Judge | None = None
    # Whether the interval in force misses its target, and whether it is proven as an extension is.
    misses: bool = False
    in_force_proven: bool = False
    # Groups that fail sooner than the rest and are not proven, and those that are proven alone.
    unproven_groups: tuple[str, ...] = ()
    proven_groups: tuple[str, ...] = ()
    set_aside: tuple[str, ...] = ()
    # Between inspections, the age past which too few units were watched to prove it by themselves.
    pooled_from: float | None = None

    def record(self, interval: float) -> Record | None:
        return next((record for record in self.records if record.interval == interval), None)

    def rung(self, interval: float) -> Rung | None:
        return next((rung for rung in self.rungs if rung.interval == interval), None)

    @property
    def next_rung(self) -> float | None:
        return self.policy.next_rung
