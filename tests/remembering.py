"""Building the same records for each test is slow. This builds them once."""

import pickle
from functools import wraps

from django.apps import apps
from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone

# The apps in which a new world has rows.
_OURS = ("accounts", "journal", "projects")
# Django fills these itself, and nothing of ours links to them.
_NOT_OURS = ("auth", "contenttypes")


class Remembered:
    """Calling it gives a copy of what `build` gave, with the rows that it added to empty tables."""

    def __init__(self, build):
        self.build, self.made, self.rows = build, None, {}

    def __call__(self):
        if self.made is None:
            self.made = pickle.dumps(self.build())
            self.rows = _read(_tables(lambda app: app in _OURS))
        else:
            _insert(self.rows)
        return pickle.loads(self.made)


def remembered(build):
    """For a function that fills a new `world`: a later call restores what the first one left.

    That is every table, the stored files and the world's attributes. Call it before any other
    write. Further arguments name a variant, and the result must be one that can be pickled.
    """
    known = {}

    @wraps(build)
    def recall(world, *variant):
        key = (timezone.localdate(), *variant)  # Some records hold for today only.
        if key not in known:
            made = pickle.dumps((build(world, *variant), vars(world)))
            known[key] = made, _read(_tables(lambda app: app not in _NOT_OURS)), _read_files()
        else:
            made, rows, files = known[key]
            with transaction.atomic():
                _empty(rows)
                _insert(rows)
            _write_files(files)
        result, attributes = pickle.loads(made)
        vars(world).update(attributes)
        return result

    return recall


def _tables(wanted):
    models = [model._meta for model in apps.get_models(include_auto_created=True)]
    return {connection.ops.quote_name(each.db_table) for each in models if wanted(each.app_label)}


def _read(tables):
    """The rows of those that have any."""
    found = {}
    with connection.cursor() as cursor:
        for table in sorted(tables):
            cursor.execute(f"SELECT * FROM {table}")
            if rows := cursor.fetchall():
                found[table] = rows
    return found


def _empty(tables):
    with connection.cursor() as cursor:
        for table in tables:
            cursor.execute(f"DELETE FROM {table}")


def _insert(tables):
    # Links are checked on commit, so within a transaction the order is free.
    with transaction.atomic(), connection.cursor() as cursor:
        for table, rows in tables.items():
            marks = ", ".join(["%s"] * len(rows[0]))
            cursor.executemany(f"INSERT INTO {table} VALUES ({marks})", rows)


def _read_files():
    files = (path for path in settings.ATTACHMENTS.rglob("*") if path.is_file())
    return {
        path.relative_to(settings.ATTACHMENTS): (path.read_bytes(), path.stat().st_mode)
        for path in files
    }


def _write_files(files):
    for name, (content, mode) in files.items():
        path = settings.ATTACHMENTS / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.unlink(missing_ok=True)
        path.write_bytes(content)
        path.chmod(mode)
