from django.db import migrations, models

import praca.imports.models


class Migration(migrations.Migration):
    dependencies = [("imports", "0004_whole_project")]

    operations = [
        migrations.AlterField(
            model_name=name,
            name="kind",
            field=models.CharField(choices=praca.imports.models.kind_choices, max_length=20),
        )
        for name in ("import", "mapping", "upload")
    ]
