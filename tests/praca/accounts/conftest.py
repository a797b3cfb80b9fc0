import datetime
import time

import pytest
from django.utils import timezone

from tests.praca.accounts.provider import provider  # noqa: F401


@pytest.fixture
def wait(monkeypatch):
    """Moves the clocks on."""

    def wait(**span):
        span, now, seconds = datetime.timedelta(**span), timezone.now, time.time
        monkeypatch.setattr(timezone, "now", lambda: now() + span)
        monkeypatch.setattr(time, "time", lambda: seconds() + span.total_seconds())

    return wait
