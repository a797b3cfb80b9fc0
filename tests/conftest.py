from importlib import import_module

import pytest
from django.apps import apps
from django.core.cache import caches

from praca.codes.models import DefectCode
from tests.world import World


@pytest.fixture
def standard_codes(db):
    # A test that commits empties every table afterwards, the standard codes included.
    if not DefectCode.objects.exists():
        import_module("praca.codes.migrations.0002_standard_codes").install(apps, None)


@pytest.fixture
def world(standard_codes):
    for cache in caches.all():
        cache.clear()
    return World()
