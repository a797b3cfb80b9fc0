import gc
import sqlite3
from contextlib import closing
from importlib import import_module
from itertools import islice

import pytest
from django.apps import apps
from django.conf import settings
from django.core.cache import caches

from praca.codes.models import DefectCode
from tests.processes.installation import Site
from tests.remembering import Remembered
from tests.world import World

new_world = Remembered(World)

# In use these are always on SQLite, whatever DATABASE_URL says.
ALWAYS_SQLITE = {"default_site", "chromium", "demo_home"}
FOLLOW_DATABASE_URL = {"db", "transactional_db", "site", "shared_site"}
SLOW = tuple(
    f"tests/{folder}/"
    for folder in (
        "browser",
        "processes",
        "released",
        "drill",
        "fuzz",
        "growth/demo",
        "praca/backups",
    )
)


def pytest_addoption(parser):
    parser.addoption(
        "--database-only",
        action="store_true",
        help="leave out the tests that run the same with or without DATABASE_URL",
    )


def pytest_collection_modifyitems(config, items):
    if config.getoption("--database-only"):
        same = [item for item in items if not _follows_database_url(item)]
        config.hook.pytest_deselected(items=same)
        items[:] = filter(_follows_database_url, items)
    if workers := getattr(config, "workerinput", {}).get("workercount"):
        items[:] = _slow_ones_first(items, workers)
    gc.freeze()  # Or every collection walks all that has been imported.


def _slow_ones_first(items, workers):
    """Each worker starts with an equal stretch of the list, and others take over from its end.

    A slow test that starts last would leave a processor idle, so each stretch begins with some.
    """
    slow = [item for item in items if item.nodeid.startswith(SLOW)]
    quick = iter([item for item in items if not item.nodeid.startswith(SLOW)])
    files = list(dict.fromkeys(item.path for item in slow))
    ordered = []
    for worker in range(workers):
        ordered += (item for item in slow if item.path in files[worker::workers])
        ordered += islice(quick, max(0, len(items) * (worker + 1) // workers - len(ordered)))
    return [*ordered, *quick]


def _follows_database_url(item):
    used = set(item.fixturenames)
    follows = used & FOLLOW_DATABASE_URL or item.get_closest_marker("django_db")
    return bool(follows) and not (used & ALWAYS_SQLITE or item.get_closest_marker("one_database"))


@pytest.fixture(scope="session")
def migrated_home(tmp_path_factory, worker_id):
    """An empty data folder to copy, since migrating takes seconds. Workers share it."""
    own = tmp_path_factory.getbasetemp()
    site = Site(own if worker_id == "master" else own.parent)
    # Any command builds an empty database, and waits for another that is building it.
    site.attempt("token", "nobody")
    return site.home


@pytest.fixture(scope="session")
def django_db_keepdb(request, django_db_modify_db_settings):
    """On SQLite, each worker starts from a copy of that folder's database."""
    database = settings.DATABASES["default"]
    if not database["ENGINE"].endswith("sqlite3"):
        return False
    migrated = request.getfixturevalue("migrated_home") / "praca.sqlite3"
    with closing(sqlite3.connect(migrated)) as source:
        source.execute("VACUUM INTO ?", [database["TEST"]["NAME"]])
    return True


@pytest.fixture
def standard_codes(db):
    # A test that commits empties every table afterwards, the standard codes included.
    if not DefectCode.objects.exists():
        import_module("praca.codes.migrations.0002_standard_codes").install(apps, None)


@pytest.fixture
def world(standard_codes):
    for cache in caches.all():
        cache.clear()
    return new_world()
