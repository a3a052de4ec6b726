"""The shapes of the results that the API gives."""

from datetime import date, datetime
from typing import Any

from ninja import Field, Schema


class PartOut(Schema):
    id: int
    number: str
    name: str
    system: str
    unit: str
    grade: int | None = Field(None, alias="grade.number")
    target: float | None = Field(None, alias="grade.target")
    task: str
    interval: float | None
    first_interval: float | None
    limit: float | None
    limit_kind: str = Field(
        "", description="`life` if the limit counts from new, `interval` if not, or empty."
    )
    calendar_months: int | None = Field(
        None, description="The task is due at the interval or after these months, if sooner."
    )
    ladder: list[float] | None = Field(None, alias="ladder.rungs")


class LifeOut(Schema):
    serial: str
    entry: float
    lower: float
    upper: float | None = Field(
        description="Null for a survivor; equal to lower for an exact failure."
    )
    mode: str | None
    group: str | None
    set_aside: str | None = Field(description="Why studies leave it out, if they do.")


class StudyOut(Schema):
    id: int
    title: str
    part: str | None = Field(None, alias="part.number")
    created: datetime
    headline: str
    outdated: bool
    job: int | None = Field(None, alias="job_id")


class StudyDetail(StudyOut):
    choices: dict[str, Any]
    result: dict[str, Any] | None = Field(description="As `relweb analyze --json` prints it.")


class VerdictOut(Schema):
    part: str
    current: bool = Field(description="While false, a new review is due and the rest is null.")
    study: int | None = None
    action: str | None = None
    interval: float | None = Field(None, description="The recommended interval.")
    first_interval: float | None = Field(None, description="The recommended first inspection.")
    meets_target: bool | None = None
    basis: str | None = Field(None, description="records, rising_hazard or assumed.")
    unproven_extension: bool | None = Field(None, description="Of the interval in force.")
    alert: bool | None = None
    rate_alert: bool | None = None
    family: str | None = None
    failures: int | None = None
    reliability: float | None = Field(None, description="At the interval in force.")
    lower: float | None = None
    upper: float | None = None


class ChangeOut(Schema):
    previous: float | None
    interval: float
    first_interval: float | None
    effective: date
    applied: bool
    held: bool = Field(False, alias="proposal.held", description="It waits for a new decision.")
    held_reason: str = Field("", alias="proposal.held_reason")
    by: str | None = Field(None, alias="user.username")
    proposal: int | None = Field(None, alias="proposal.id")
    reason: str


class IntervalOut(Schema):
    part: str = Field(alias="number")
    unit: str
    task: str
    interval: float
    first_interval: float | None
    history: list[ChangeOut] = Field(alias="intervals")


class DueOut(Schema):
    part: str | None = Field(None, alias="part.number")
    serial: str | None = Field(None, alias="serial.number")
    control_point: str | None = Field(None, alias="point.code")
    aircraft: str | None = Field(None, alias="aircraft.tail")
    position: str
    task: str
    unit: str
    age: float | None
    due_at: float | None
    remaining: float | None
    as_of: date | None
    expected: date | None = Field(description="When it should fall due, at its first limit.")
    current: bool
    trial: int | None = Field(None, alias="trial_id")
    overdue: bool = Field(description="Whether it has reached either limit, as of today.")
    governs: str = Field(description="The limit that comes first: use, calendar or unknown.")
    expected_by_use: date | None = Field(description="When `remaining` should reach 0.")
    calendar_due: date | None = Field(description="The day on which the calendar limit is reached.")
    calendar_start: date | None
    calendar_start_known: bool | None = Field(
        description="If false, the calendar dates and `expected` are only the latest possible."
    )
