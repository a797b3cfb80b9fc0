"""The defect codes of NASA Glenn's problem report form (NASA RAM training manual, figure 4-6)."""

import csv
from pathlib import Path
from typing import Any

from django.db import migrations

CODES = Path(__file__).parent.parent / "data" / "defect_codes.csv"


def install(apps: Any, schema_editor: Any) -> None:
    model = apps.get_model("codes", "DefectCode")
    with CODES.open(encoding="utf-8", newline="") as file:
        model.objects.bulk_create(
            (model(**row) for row in csv.DictReader(file)), ignore_conflicts=True
        )


class Migration(migrations.Migration):
    dependencies = [("codes", "0001_initial")]
    operations = [migrations.RunPython(install, migrations.RunPython.noop)]
