"""Parts, and the grades and ladders that their intervals are judged by."""

from __future__ import annotations

from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse

from relweb.core.models import User

from .. import terms
from ..chapters import chapter_of

# Raise this with any change to the ledger that can alter the lives of events already stored.
LEDGER_RULES = 2
# These bear on the spares figures alone, and on no study, verdict or due item.
STOCK_FIELDS = ("stock_on_hand", "stock_date", "turnaround_days", "scrap_percent", "fill_percent")
# These are shown beside the observed figures, and bear on nothing.
MAKER_FIELDS = ("maker_mtbur", "maker_mtbf")


def positive(value: float) -> None:
    if value <= 0:
        raise ValidationError("It must be above 0.")


def optional_amount(label: str, help_text: str = "", *limits: Any) -> Any:
    return models.FloatField(
        label, null=True, blank=True, help_text=help_text, validators=[positive, *limits]
    )


class Grade(models.Model):
    number = models.PositiveSmallIntegerField(unique=True)
    name = models.CharField("meaning", max_length=100)
    target = models.FloatField(
        "reliability target",
        help_text="The share of units that must get through an interval unfailed.",
    )

    class Meta:
        ordering = ["number"]

    def __str__(self) -> str:
        return f"Grade {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("grade", args=[self.pk])


class Ladder(models.Model):
    """The scheduled checks of one aircraft or engine type. An interval is one of its rungs."""

    name = models.CharField("aircraft or engine type", max_length=100, unique=True)
    unit = models.CharField(max_length=10, choices=terms.UNITS, default=terms.Unit.HOURS.value)
    rungs = models.JSONField(default=list)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("ladder", args=[self.pk])


class Part(models.Model):
    class Duty(models.TextChoices):
        TIME_CHANGE = "time_change", "Time-change item"
        STRUCTURE = "structure", "Airframe structure"
        FLIGHT_CONTROLS = "flight_controls", "Flight controls"
        FUEL = "fuel", "Airframe or engine fuel"
        WEAPON_RELEASE = "weapon_release", "Weapon release"
        ABORTS_MISSION = "aborts_mission", "Its failure aborts a mission"
        OTHER = "other", "Some other effect on safety or mission"
        NO_EFFECT = "no_effect", "No effect on safety or mission"

    class LimitKind(models.TextChoices):
        LIFE = "life", "Life limit, counted from new"
        INTERVAL = "interval", "Cap on the interval"

    number = models.CharField("part number", max_length=100, unique=True)
    name = models.CharField(max_length=200, blank=True)
    system = models.CharField("system or ATA chapter", max_length=200, blank=True)
    # A log gave it, so a parts list may overrule it.
    system_from_log = models.BooleanField(default=False, db_default=False)
    note = models.TextField(blank=True, help_text="Shown on the part's page and in its reports.")
    unit = models.CharField(
        "life unit",
        max_length=10,
        choices=terms.UNITS,
        default=terms.Unit.HOURS.value,
        help_text="Changing it converts nothing: recorded ages are then read in the new unit.",
    )
    quantity = models.PositiveIntegerField("quantity per aircraft", null=True, blank=True)
    monthly_use = optional_amount(
        "use per unit a month", "Only needed where the records have no aircraft readings."
    )

    duty = models.CharField("what it does", max_length=20, choices=Duty, blank=True)
    labour_share = optional_amount(
        "task's share of the check's man-hours (%)", "", MaxValueValidator(100)
    )
    cost_share = optional_amount("task's share of the check's cost (%)", "", MaxValueValidator(100))
    grade = models.ForeignKey(Grade, models.PROTECT, null=True, blank=True, related_name="parts")
    grade_reason = models.TextField(blank=True)

    task = models.CharField(
        max_length=25, choices=terms.TASKS, default=terms.Task.REPLACEMENT.value
    )
    ladder = models.ForeignKey(Ladder, models.PROTECT, null=True, blank=True, related_name="parts")
    interval = optional_amount("interval in force")
    first_interval = optional_amount(
        "first inspection", "Only for an inspection that does not restore, if it differs."
    )
    limit = optional_amount(
        "mandatory limit", "A life limit or airworthiness directive. No review goes past it."
    )
    limit_kind = models.CharField(
        "kind of mandatory limit",
        max_length=10,
        choices=LimitKind,
        blank=True,
        db_default="",
        default="",
        help_text="No repair or overhaul restarts a life limit. The due list then shows when each "
        "unit must be retired.",
    )
    calendar_months = models.PositiveSmallIntegerField(
        "calendar limit (months)",
        null=True,
        blank=True,
        help_text="The task is due at the interval or after this many months, whichever comes "
        "first. The months also run while a unit is on the shelf.",
        validators=[MinValueValidator(1), MaxValueValidator(terms.LONGEST_CALENDAR_LIMIT)],
    )

    planned_cost = optional_amount("cost of a planned task")
    failure_cost = optional_amount("cost of a failure")
    planned_labour = optional_amount("man-hours for a planned task")
    failure_labour = optional_amount("man-hours for a failure")

    maker_mtbur = optional_amount(
        "maker's MTBUR", "The mean time between unscheduled removals, in the life unit."
    )
    maker_mtbf = optional_amount(
        "maker's MTBF", "The mean time between failures, in the life unit."
    )

    stock_on_hand = models.PositiveIntegerField(
        null=True, blank=True, help_text="Serviceable spares on the shelf. Leave blank if unknown."
    )
    stock_date = models.DateField(
        "date of the stock count",
        null=True,
        blank=True,
        help_text="If you change the stock and leave this as it is, it becomes today.",
    )
    turnaround_days = optional_amount(
        "turnaround (days)",
        "Calendar days from a removal until the unit is back on the shelf.",
        MaxValueValidator(terms.LONGEST_TURNAROUND),
    )
    scrap_percent = models.FloatField(
        "scrap rate (%)",
        null=True,
        blank=True,
        help_text="The share of removed units that never come back. 100 if none is repaired.",
        validators=[MinValueValidator(0), MaxValueValidator(100)],
    )
    fill_percent = models.FloatField(
        "fill rate (%)",
        null=True,
        blank=True,
        help_text="The share of removals that must find a spare on the shelf. 95 if left blank.",
        validators=[
            MinValueValidator(terms.FILL_PERCENTS[0]),
            MaxValueValidator(terms.FILL_PERCENTS[1]),
        ],
    )

    unscheduled_is_failure = models.BooleanField(
        "count every unscheduled removal as a failure",
        default=False,
        help_text="No-fault-found removals then end a life too.",
    )
    repair_keeps_age = models.BooleanField(
        "a repair leaves the unit as old as it was",
        default=False,
        help_text="Otherwise a repaired unit starts a new life at 0.",
    )

    alert_sigmas = models.FloatField(
        "alert level, in standard deviations",
        default=2,
        validators=[positive, MaxValueValidator(6)],
    )

    # Rises with every change that can alter a verdict; results keep the revision they saw.
    revision = models.PositiveIntegerField(default=1)
    # The revision that the stored findings and installations were derived from.
    derived = models.PositiveIntegerField(default=0)
    # The edition of the ledger's rules that its studies are known to agree with.
    ledger_rules = models.PositiveSmallIntegerField(default=LEDGER_RULES, db_default=1)

    class Meta:
        ordering = ["number"]

    def __str__(self) -> str:
        return f"{self.number} {self.name}".strip()

    def get_absolute_url(self) -> str:
        return reverse("part", args=[self.pk])

    @property
    def symbol(self) -> str:
        return terms.symbol(self.unit)

    @property
    def chapter(self) -> str:
        """Return its two-digit ATA chapter, or else its system's own name, which may be empty."""
        return chapter_of(self.system)

    @property
    def first_due(self) -> float | None:
        return self.first_interval or self.interval

    @property
    def life_limit(self) -> float | None:
        """Return the mandatory limit, if it counts from new."""
        return self.limit if self.limit_kind == self.LimitKind.LIFE else None

    @property
    def possible_life_limit(self) -> float | None:
        """Return the mandatory limit, unless it is known only to cap the interval."""
        return None if self.limit_kind == self.LimitKind.INTERVAL else self.limit

    @property
    def is_scheduled(self) -> bool:
        """Return whether its installed units have a recurring task on the due list."""
        return bool(self.interval or self.calendar_months)

    @property
    def lacks(self) -> list[str]:
        """Return what an admin must set before the part can have a verdict."""
        needs = {"grade": self.grade_id, "interval": self.interval, "ladder": self.ladder_id}
        return [name for name, value in needs.items() if not value]


class PartAlias(models.Model):
    """Another number under which records may name a part."""

    number = models.CharField(max_length=100, unique=True)
    part = models.ForeignKey(Part, models.CASCADE, related_name="aliases")


class IntervalChange(models.Model):
    """One step in a part's interval history. An approved one may wait for its effective date."""

    part = models.ForeignKey(Part, models.PROTECT, related_name="intervals")
    previous = models.FloatField(null=True)
    interval = models.FloatField()
    first_interval = models.FloatField(null=True)
    effective = models.DateField()
    applied = models.BooleanField(default=False)
    # Who approved it, or the admin who set it.
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    reason = models.TextField(blank=True)
