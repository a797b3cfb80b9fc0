"""What the hourly pruning leaves of retry receipts."""

import datetime

from django.utils import timezone

from growth.models import Run
from praca.accounts.tasks import prune
from praca.common.models import Receipt
from tests.world import PASSWORD, api, browser

RUNS = "/api/v1/projects/LV/campaigns/QUAL/runs/"


def age(days):
    Receipt.objects.update(created_at=timezone.now() - datetime.timedelta(days=days))
    prune()


def test_an_old_answer_goes_and_yet_its_run_is_not_logged_twice(world):
    world.campaign()
    bench, run = api(world.engineer), {"date": "2024-01-01", "outcome": "pass"}

    def send():
        return bench.post(RUNS, run, headers={"Idempotency-Key": "run-118"})

    first = send()
    age(89)
    assert (first.status_code, send().json()) == (201, first.json())
    age(91)
    assert Receipt.objects.filter(answer__isnull=True).count() == 1
    late = send()
    assert late.status_code == 409 and "is not repeated" in late.json()["detail"]
    assert Run.objects.count() == 1


def test_a_browsers_receipts_go_altogether(world):
    page = browser(world.engineer)
    page.post("/accounts/tokens/new/", {"name": "A", "password": PASSWORD, "key_of_form": "k"})
    page.post("/projects/LV/problems/new/", {"title": "Leak", "tab": "t", "autosave": 1})
    age(89)
    assert Receipt.objects.count() == 2
    age(91)
    assert not Receipt.objects.exists()
