from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("fleet", "0002_default_grades")]

    operations = [migrations.AddField("upload", "rereading", models.JSONField(null=True))]
