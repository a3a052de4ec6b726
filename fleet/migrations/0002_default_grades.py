"""Ko's three grades. The paper calls 0.8431 the one-sigma value, which is 0.8413; the printed one is stricter."""

from typing import Any

from django.db import migrations

GRADES = (
    (1, "Failure affects flight safety or aborts a mission", 0.9987),
    (2, "Failure has some other effect on safety or mission", 0.9773),
    (3, "Failure has no effect on safety or mission", 0.8431),
)


def add_grades(apps: Any, editor: Any) -> None:
    for number, name, target in GRADES:
        apps.get_model("fleet", "Grade").objects.create(number=number, name=name, target=target)


class Migration(migrations.Migration):
    dependencies = [("fleet", "0001_initial")]
    operations = [migrations.RunPython(add_grades)]
