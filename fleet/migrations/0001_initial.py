import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import fleet.models.parts


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("core", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Aircraft",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("tail", models.CharField(max_length=100, unique=True)),
                ("meters", models.JSONField(default=dict)),
                ("revision", models.PositiveIntegerField(default=1)),
            ],
            options={
                "ordering": ["tail"],
            },
        ),
        migrations.CreateModel(
            name="Grade",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveSmallIntegerField(unique=True)),
                ("name", models.CharField(max_length=100, verbose_name="meaning")),
                (
                    "target",
                    models.FloatField(
                        help_text="The share of units that must get through an interval unfailed.",
                        verbose_name="reliability target",
                    ),
                ),
            ],
            options={
                "ordering": ["number"],
            },
        ),
        migrations.CreateModel(
            name="Ladder",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        max_length=100, unique=True, verbose_name="aircraft or engine type"
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        choices=[
                            ("hours", "Hours"),
                            ("sorties", "Sorties"),
                            ("cycles", "Cycles"),
                            ("days", "Days"),
                        ],
                        default="hours",
                        max_length=10,
                    ),
                ),
                ("rungs", models.JSONField(default=list)),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Profile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, unique=True)),
                ("sheets", models.JSONField()),
                ("saved", models.DateTimeField(auto_now=True)),
            ],
        ),
        migrations.CreateModel(
            name="Part",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "number",
                    models.CharField(max_length=100, unique=True, verbose_name="part number"),
                ),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "system",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="system or ATA chapter"
                    ),
                ),
                (
                    "note",
                    models.TextField(
                        blank=True, help_text="Shown on the part's page and in its reports."
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        choices=[
                            ("hours", "Hours"),
                            ("sorties", "Sorties"),
                            ("cycles", "Cycles"),
                            ("days", "Days"),
                        ],
                        default="hours",
                        help_text="Changing it converts nothing: recorded ages are then read in the new unit.",
                        max_length=10,
                        verbose_name="life unit",
                    ),
                ),
                (
                    "quantity",
                    models.PositiveIntegerField(
                        blank=True, null=True, verbose_name="quantity per aircraft"
                    ),
                ),
                (
                    "monthly_use",
                    models.FloatField(
                        blank=True,
                        help_text="Only needed where the records have no aircraft readings.",
                        null=True,
                        validators=[fleet.models.parts.positive],
                        verbose_name="use per unit a month",
                    ),
                ),
                (
                    "duty",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("time_change", "Time-change item"),
                            ("structure", "Airframe structure"),
                            ("flight_controls", "Flight controls"),
                            ("fuel", "Airframe or engine fuel"),
                            ("weapon_release", "Weapon release"),
                            ("aborts_mission", "Its failure aborts a mission"),
                            ("other", "Some other effect on safety or mission"),
                            ("no_effect", "No effect on safety or mission"),
                        ],
                        max_length=20,
                        verbose_name="what it does",
                    ),
                ),
                (
                    "labour_share",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            fleet.models.parts.positive,
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="task's share of the check's man-hours (%)",
                    ),
                ),
                (
                    "cost_share",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            fleet.models.parts.positive,
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="task's share of the check's cost (%)",
                    ),
                ),
                ("grade_reason", models.TextField(blank=True)),
                (
                    "task",
                    models.CharField(
                        choices=[
                            ("replacement", "Replacement or overhaul"),
                            ("restoring_inspection", "Inspection that restores the part"),
                            ("inspection", "Inspection that does not restore it"),
                        ],
                        default="replacement",
                        max_length=25,
                    ),
                ),
                (
                    "interval",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.parts.positive],
                        verbose_name="interval in force",
                    ),
                ),
                (
                    "first_interval",
                    models.FloatField(
                        blank=True,
                        help_text="Only for an inspection that does not restore, if it differs.",
                        null=True,
                        validators=[fleet.models.parts.positive],
                        verbose_name="first inspection",
                    ),
                ),
                (
                    "limit",
                    models.FloatField(
                        blank=True,
                        help_text="A life limit or airworthiness directive. No review goes past it.",
                        null=True,
                        validators=[fleet.models.parts.positive],
                        verbose_name="mandatory limit",
                    ),
                ),
                (
                    "planned_cost",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.parts.positive],
                        verbose_name="cost of a planned task",
                    ),
                ),
                (
                    "failure_cost",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.parts.positive],
                        verbose_name="cost of a failure",
                    ),
                ),
                (
                    "planned_labour",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.parts.positive],
                        verbose_name="man-hours for a planned task",
                    ),
                ),
                (
                    "failure_labour",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[fleet.models.parts.positive],
                        verbose_name="man-hours for a failure",
                    ),
                ),
                (
                    "unscheduled_is_failure",
                    models.BooleanField(
                        default=False,
                        help_text="No-fault-found removals then end a life too.",
                        verbose_name="count every unscheduled removal as a failure",
                    ),
                ),
                (
                    "repair_keeps_age",
                    models.BooleanField(
                        default=False,
                        help_text="Otherwise a repaired unit starts a new life at 0.",
                        verbose_name="a repair leaves the unit as old as it was",
                    ),
                ),
                (
                    "alert_sigmas",
                    models.FloatField(
                        default=2,
                        validators=[
                            fleet.models.parts.positive,
                            django.core.validators.MaxValueValidator(6),
                        ],
                        verbose_name="alert level, in standard deviations",
                    ),
                ),
                ("revision", models.PositiveIntegerField(default=1)),
                ("derived", models.PositiveIntegerField(default=0)),
                (
                    "grade",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="parts",
                        to="fleet.grade",
                    ),
                ),
                (
                    "ladder",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="parts",
                        to="fleet.ladder",
                    ),
                ),
            ],
            options={
                "ordering": ["number"],
            },
        ),
        migrations.CreateModel(
            name="IntervalChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("previous", models.FloatField(null=True)),
                ("interval", models.FloatField()),
                ("first_interval", models.FloatField(null=True)),
                ("effective", models.DateField()),
                ("applied", models.BooleanField(default=False)),
                ("reason", models.TextField(blank=True)),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "part",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="intervals",
                        to="fleet.part",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="PartAlias",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(max_length=100, unique=True)),
                (
                    "part",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="aliases",
                        to="fleet.part",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Serial",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(db_index=True, max_length=100)),
                ("numeric", models.BooleanField(default=False)),
                (
                    "part",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="serials",
                        to="fleet.part",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Installation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.CharField(blank=True, max_length=100)),
                ("since", models.DateField(null=True)),
                ("age", models.FloatField(null=True)),
                ("as_of", models.DateField()),
                ("inspected_at", models.FloatField(null=True)),
                ("daily_use", models.FloatField(null=True)),
                (
                    "aircraft",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="fitted",
                        to="fleet.aircraft",
                    ),
                ),
                (
                    "part",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="installations",
                        to="fleet.part",
                    ),
                ),
                (
                    "serial",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="fleet.serial",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Finding",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("event_id", models.BigIntegerField()),
                (
                    "severity",
                    models.PositiveSmallIntegerField(
                        choices=[
                            (0, "A failure is set aside"),
                            (1, "A life is set aside"),
                            (2, "Used, but doubtful"),
                        ],
                        db_index=True,
                    ),
                ),
                ("code", models.CharField(max_length=30)),
                ("message", models.TextField()),
                (
                    "part",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="findings",
                        to="fleet.part",
                    ),
                ),
                (
                    "serial",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="findings",
                        to="fleet.serial",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=255)),
                ("digest", models.CharField(max_length=64)),
                ("size", models.PositiveBigIntegerField()),
                ("created", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("checking", "Checking"),
                            ("checked", "Waiting to be accepted"),
                            ("storing", "Storing"),
                            ("stored", "Stored"),
                            ("undoing", "Undoing"),
                            ("undone", "Undone"),
                            ("discarded", "Discarded"),
                            ("studied", "Studied as a life table"),
                        ],
                        default="checking",
                        max_length=10,
                    ),
                ),
                ("options", models.JSONField(default=dict)),
                ("mapping", models.JSONField(default=list)),
                ("report", models.JSONField(default=dict)),
                ("problem_data", models.BinaryField(default=b"")),
                ("duplicate_data", models.BinaryField(default=b"")),
                (
                    "job",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="core.job",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="SkippedRow",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("serial", models.CharField(blank=True, max_length=100)),
                (
                    "part",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="skipped",
                        to="fleet.part",
                    ),
                ),
                (
                    "upload",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="skipped",
                        to="fleet.upload",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("install", "Install"),
                            ("remove", "Removal"),
                            ("inspect", "Inspection"),
                            ("overhaul", "Overhaul"),
                            ("scrap", "Scrap"),
                            ("reading", "Aircraft reading"),
                            ("status", "Present age"),
                        ],
                        max_length=10,
                        verbose_name="event",
                    ),
                ),
                ("date", models.DateField(db_index=True)),
                ("undated", models.BooleanField(default=False)),
                ("position", models.CharField(blank=True, max_length=100)),
                ("installed_on", models.DateField(null=True)),
                ("tsn", models.FloatField(null=True, verbose_name="time since new")),
                ("tso", models.FloatField(null=True, verbose_name="time since overhaul")),
                ("tsi", models.FloatField(null=True, verbose_name="time since install")),
                ("aircraft_hours", models.FloatField(null=True)),
                ("aircraft_sorties", models.FloatField(null=True)),
                ("aircraft_cycles", models.FloatField(null=True)),
                (
                    "reason",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("failure", "Failure"),
                            ("defect", "Defect found at inspection"),
                            ("no_fault_found", "No fault found"),
                            ("scheduled", "Scheduled"),
                            ("cannibalised", "Cannibalised"),
                            ("modification", "Modification"),
                            ("other", "Other, not a failure"),
                            ("clear", "Clear"),
                            ("installed", "Installed"),
                            ("stored", "On the shelf"),
                            ("scrapped", "Scrapped"),
                        ],
                        max_length=20,
                    ),
                ),
                ("mode", models.TextField(blank=True, verbose_name="failure mode")),
                ("group", models.TextField(blank=True)),
                ("code", models.TextField(blank=True)),
                ("sheet", models.PositiveSmallIntegerField(default=0)),
                ("row", models.PositiveIntegerField(null=True)),
                ("voided", models.BooleanField(default=False)),
                (
                    "aircraft",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="fleet.aircraft",
                    ),
                ),
                (
                    "part",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="fleet.part",
                    ),
                ),
                (
                    "serial",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="fleet.serial",
                    ),
                ),
                (
                    "upload",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="fleet.upload",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Correction",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("time", models.DateTimeField(default=django.utils.timezone.now)),
                ("reason", models.TextField()),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "new",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="corrects",
                        to="fleet.event",
                    ),
                ),
                (
                    "old",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="correction",
                        to="fleet.event",
                    ),
                ),
                (
                    "upload",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="corrections",
                        to="fleet.upload",
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="serial",
            constraint=models.UniqueConstraint(fields=("part", "number"), name="serial_in_part"),
        ),
        migrations.AddIndex(
            model_name="event",
            index=models.Index(fields=["aircraft", "date"], name="fleet_event_aircraf_aadb89_idx"),
        ),
    ]
