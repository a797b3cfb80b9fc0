"""Fills the site that the environment names: python -m benchmarks.scale.loading REPORTS

One project, with 50 engineers, 60 items and 10 campaigns. Most reports are written in bulk, with
an action once analysed and a verification once closed; one in 20 is a failed run. The newest 100
go through the services, and so have their signatures and history. On a site that is already
filled, it copies the reports until there are that many.
"""

import datetime
import os
import random
import sys
from typing import Any

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "praca.settings"
django.setup()

from django.contrib.auth.hashers import make_password  # noqa: E402
from django.db import connection, transaction  # noqa: E402
from django.test import override_settings  # noqa: E402
from django.utils import timezone  # noqa: E402

from benchmarks.scale.copying import copy_reports  # noqa: E402
from benchmarks.scale.wording import report_text, words  # noqa: E402
from growth import tasks  # noqa: E402
from growth.models import Run  # noqa: E402
from growth.services.staleness import mark_stale  # noqa: E402
from praca.accounts.models import User  # noqa: E402
from praca.codes.models import CLOSING_STAGES, DefectCode  # noqa: E402
from praca.common.database import prepare_database  # noqa: E402
from praca.common.orm.bulk import insert  # noqa: E402
from praca.journal import services as journal  # noqa: E402
from praca.problems import services as problems  # noqa: E402
from praca.problems.choices import OPEN_STATES, Cause  # noqa: E402
from praca.problems.models import CorrectiveAction, Problem, Verification  # noqa: E402
from praca.projects.models import Project  # noqa: E402
from praca.projects.services import create_item  # noqa: E402
from praca.search.index import index_reports, indexing_once  # noqa: E402
from tests.world import PASSWORD, World  # noqa: E402

WORKED, BATCH, DAYS = 100, 2000, 3650
STATES = {"closed": 83, "void": 2, "analysis": 6, "review": 2, "action": 5, "approval": 2}
chance = random.Random(1)


class Programme:
    def __init__(self) -> None:
        self.world: Any = _found_world() if Project.objects.exists() else _new_world()
        self.project, self.today = self.world.project, timezone.localdate()
        self.people = list(User.objects.filter(username__regex="^engineer[0-9]"))
        self.items = list(self.project.items.filter(parent__parent__isnull=False))
        self.campaigns = {each.item_id: each for each in self.project.campaigns.all()}
        self.test_types = {each.pk: each.default_test_type for each in self.campaigns.values()}
        self.codes = list(DefectCode.objects.filter(stage__in=CLOSING_STAGES))

    def in_bulk(self, count: int) -> None:
        for first in range(1, count + 1, BATCH):
            numbers = range(first, min(first + BATCH, count + 1))
            reports = [self._report(n, DAYS - DAYS * n // count + 30) for n in numbers]
            with transaction.atomic():
                journal.create_many(self.world.engineer, "report.submitted", reports)
                insert([self._action(each) for each in reports if each.state != "analysis"])
                insert([self._verification(each) for each in reports if _is_verified(each)])
                insert([self._run(each) for each in reports if each.sequence % 10 == 0])
                index_reports(each.pk for each in reports)

    def _report(self, n: int, age: int) -> Any:
        (state,) = chance.choices(list(STATES), list(STATES.values()))
        found, failed = self.today - datetime.timedelta(days=age), n % 20 == 0
        return Problem(
            **report_text(chance),
            **{"project": self.project, "sequence": n, "entered": n, "number": f"LV-{n:04d}"},
            **{"state": state, "date_identified": found, "item": chance.choice(self.items)},
            **{"initiator": chance.choice(self.people), "assignee": chance.choice(self.people)},
            **{"counts_as_failure": failed, "seen_in_run": failed},
            kind="failure" if failed else "nonconformance",
            root_cause_category=chance.choice(Cause.values),
            final_code=chance.choice(self.codes),
            disposition="rework",
            signers=["engineer", "sma"] if state in ("review", "approval") else [],
            closed_on=found if state == "closed" else None,
        )

    def _action(self, report: Any) -> CorrectiveAction:
        return CorrectiveAction(
            **{"problem": report, "text": words(chance, 8), "owner": report.assignee},
            due_date=report.date_identified + datetime.timedelta(days=60),
            done_date=report.date_identified if _is_verified(report) else None,
        )

    def _verification(self, report: Any) -> Verification:
        return Verification(
            **{"problem": report, "date": report.date_identified, "entered": report.entered + 1},
            **{"evidence": words(chance, 5), "effectiveness": 0.9, "verified_by": self.world.sma},
            campaigns=[self.campaigns[report.item.parent_id].pk],
        )

    def _run(self, report: Any) -> Run:
        campaign = self.campaigns[report.item.parent_id]
        return Run(
            **{"project": self.project, "campaign": campaign, "logged_by": report.initiator},
            **{"number": report.sequence // 10, "entered": report.entered},
            **{"date": report.date_identified, "test_type": self.test_types[campaign.pk]},
            outcome="fail" if report.seen_in_run else "pass",
            problem=report if report.seen_in_run else None,
        )

    def through_the_services(self) -> None:
        """Every fifth is closed, the last among them."""
        world = self.world
        for n in range(WORKED):
            text = report_text(chance)
            analysis = {name: text.pop(name) for name in ("analysis", "root_cause", "failure_mode")}
            with indexing_once():
                report = world.file(item=chance.choice(self.items), **text)
                world.analyse(report, **analysis)
                problems.add_comment(chance.choice(self.people), report, words(chance, 20))
                world.advance(report, (*OPEN_STATES, "closed")[n % 5])

    def settle(self) -> None:
        mark_stale(each.pk for each in self.campaigns.values())
        for campaign in self.campaigns.values():
            tasks.refresh(campaign.pk)
        if connection.vendor == "postgresql":
            connection.cursor().execute("VACUUM ANALYZE")  # As autovacuum soon would.


def _is_verified(report: Problem) -> bool:
    return report.state in ("approval", "closed")


def _new_world() -> Any:
    with override_settings(PASSWORD_HASHERS=["django.contrib.auth.hashers.MD5PasswordHasher"]):
        world: Any = World()
        for n in range(50):
            world.member(f"engineer{n}", "engineer")
    User.objects.update(password=make_password(PASSWORD))
    user, project = world.engineer, world.project
    for n in range(10):
        whole = create_item(user, project, key=f"A{n}", name=f"Assembly {n}")
        world.campaign(whole.key, item=whole, prior=[0.4, 0.7], default_severity=[0.001, 0.01])
        for part in range(10 * n, 10 * n + 5):
            create_item(user, project, key=f"P{part}", name=f"Part {part}", parent=whole)
    return world


def _found_world() -> Any:
    world: Any = object.__new__(World)
    vars(world).update({user.username: user for user in User.objects.all()})
    world.project = Project.objects.get()
    return world


def load(size: int) -> None:
    prepare_database()
    programme = Programme()
    present = programme.project.problems.count()
    if present >= size:
        return
    if present:
        copy_reports(size - WORKED - present)
    else:
        programme.in_bulk(size - WORKED)
    programme.through_the_services()
    programme.settle()


if __name__ == "__main__":
    load(int(sys.argv[1]))
