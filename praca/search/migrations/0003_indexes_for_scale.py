from contextlib import suppress
from typing import Any

from django.db import DatabaseError, migrations, transaction

BLOCK = "(ARRAY[problem_id >> 13])"


def create(apps: Any, schema_editor: Any) -> None:
    if schema_editor.connection.vendor != "postgresql":
        return
    run = schema_editor.execute
    run("DROP INDEX search_index")
    run(f"CREATE INDEX search_index ON search_document USING gin (vector, {BLOCK})")
    run(
        f"CREATE INDEX search_names ON search_document USING gin (ts_filter(vector, '{{a}}'), {BLOCK})"
    )
    # Without the extension, or the right to add it, fragments are still found, by reading all.
    with suppress(DatabaseError), transaction.atomic(using=schema_editor.connection.alias):
        run("CREATE EXTENSION IF NOT EXISTS pg_trgm")
        run("CREATE INDEX search_fragments ON search_document USING gin (plain gin_trgm_ops)")


def drop(apps: Any, schema_editor: Any) -> None:
    if schema_editor.connection.vendor == "postgresql":
        schema_editor.execute("DROP INDEX IF EXISTS search_fragments, search_names")


class Migration(migrations.Migration):
    dependencies = [("search", "0002_fill_index")]

    operations = [migrations.RunPython(create, drop)]
