"""The queues' conditions, held against asking `PendingWork` about each report in turn."""

import datetime
import random
from collections import defaultdict

from django.utils import timezone

from praca.journal.models import Signature
from praca.problems import queues
from praca.problems.choices import OPEN_STATES, ReportState
from praca.problems.links import with_recurrence_question
from praca.problems.models import (
    AgendaItem,
    CorrectiveAction,
    Dissent,
    Meeting,
    Problem,
    Verification,
    Waiver,
)
from praca.problems.pending import read_pending_work
from praca.problems.permissions import ReportPermissions
from praca.problems.workflow import ENGINEERS
from praca.projects import services as projects
from praca.projects.roles import ADMINS, SIGNERS, Role
from praca.projects.selectors import roles_by_project
from tests.praca.projects.stand_ins import name as name_for_today
from tests.world import api, browser, code, day


def queues_by_the_rule(work, user, held):
    problem = work.problem
    standing = ReportPermissions(problem, user, held, work.signatures)
    is_open, assigned = problem.state in OPEN_STATES, problem.assignee_id == user.pk
    others = {
        "draft": problem.state == ReportState.DRAFT,
        "recurrence": Role.SMA in held
        and is_open
        and problem.recurrence_of_id
        and problem.relevant,
        "question": Role.SMA in held and problem.asked,
        "overdue": problem.late and (assigned or held & (SIGNERS - ENGINEERS)),
        "assigned": assigned and is_open,
        "unstaffed": Role.ADMIN in held and work.unstaffed,
    }
    pending = {step.queue for step in work.steps_for(standing)} - {"action"}
    return pending | {name for name, holds in others.items() if holds}


def every_report():
    ids = Problem.objects.order_by("date_identified", "id").values_list("pk", flat=True)
    found = read_pending_work(list(ids))
    asked, late = set(with_recurrence_question(Problem.objects)), set(Problem.objects.overdue())
    for work in found:
        work.problem.asked, work.problem.late = work.problem in asked, work.problem in late
    return found


class Scatter:
    """Writes reports in every mixture of rows and signatures, whether or not a service would."""

    def __init__(self, seed, people):
        self.chance, self.people, self.made = random.Random(seed), people, []
        self.dates = [day(1), day(9), timezone.localdate() + datetime.timedelta(days=9)]
        self.codes = [code(881), code(881), None]

    def maybe(self, share):
        return self.chance.random() < share

    def report(self, project, meeting):
        pick, n = self.chance.choice, len(self.made) + 1
        state = pick([*ReportState.values, *["review", "action", "approval"] * 2])
        others = [each for each in self.made if each.project == project]
        problem = Problem.objects.create(
            **{"project": project, "item_id": project.top, "title": "T", "description": "D"},
            **{"state": state, "number": f"N-{n}", "sequence": None if state == "draft" else n},
            **{"initiator": pick(self.people), "assignee": pick(self.people)},
            **{"date_identified": pick(self.dates[:2]), "due_date": pick([*self.dates, None])},
            **{"final_code": pick(self.codes), "final_code_reviewed": self.maybe(0.2)},
            **{"counts_as_failure": self.maybe(0.5), "relevant": self.maybe(0.8)},
            disposition=pick(["rework", "rework", "repair", "use_as_is", "waiver"]),
            signers=self.chance.sample(sorted(SIGNERS), pick([1, 2, 3])),
            occurrence_of=pick(others) if others and self.maybe(0.2) else None,
            recurrence_of=pick(others) if others and self.maybe(0.15) else None,
        )
        self.made.append(problem)
        if state != "draft":
            self.rows(problem, meeting)

    def rows(self, problem, meeting):
        pick, people, of = self.chance.choice, self.people, {"problem": problem}
        problem.authors.add(pick(people))
        for step in ("review", "closure"):
            self.sign(problem, step)
        if self.maybe(0.5):
            done = {"done_date": pick([day(1), None]), "removed": self.maybe(0.3)}
            CorrectiveAction.objects.create(
                **of, **done, owner=pick(people), due_date=pick(self.dates)
            )
        if self.maybe(0.3):
            author, other = self.chance.sample(people, 2)
            answer = pick([{}, {"answer": "No.", "answered_by": other}])
            Dissent.objects.create(**of, **answer, author=author, at=timezone.now())
        waivers = []
        if self.maybe(0.3):
            waiver = Waiver.objects.create(
                **{"project": problem.project, "sequence": problem.pk, "problem": problem},
                **{"state": pick(Waiver.State.values), "expires_on": pick([*self.dates, None])},
                **{"signers": ["sma", "project_manager"], "requested_by": people[0]},
            )
            self.sign(waiver, "waiver")
            waivers.append(waiver.pk)
        if problem.state in ("approval", "closed"):
            fix = {"date": day(5), "effectiveness": 0.8, "entered": 1, "waivers": waivers}
            Verification.objects.create(**of, **fix, verified_by=people[0])
        if problem.needs_board and self.maybe(0.7):
            ruling = pick(["pending", "pending", "pending", "approved", "deferred"])
            item = AgendaItem.objects.create(
                **of, meeting=meeting, decision=ruling, superseded=self.maybe(0.15)
            )
            for voter in self.chance.sample(people, 3):
                item.votes.create(voter=voter, choice="for")

    def sign(self, record, step):
        signers = self.chance.sample(self.people, len(record.signers))
        for role, signer in zip(record.signers, signers, strict=True):
            if self.maybe(0.35):
                Signature.objects.create(
                    **{"subject_type": record._meta.label_lower, "subject_id": record.pk},
                    **{"step": step, "role": role, "signer": signer, "signed_at": timezone.now()},
                    stands_in_for=self.chance.choice([None, *self.people]),
                    superseded_at=timezone.now() if self.maybe(0.3) else None,
                )


def test_each_queue_holds_what_the_workflow_leaves_to_that_person(world):
    both = world.member("both", "engineer", "sma")
    people = [world.engineer, world.sma, world.project_manager, world.viewer, both]
    other = projects.create_project(world.root, "XV", name="Other")
    projects.set_roles(world.root, other, world.engineer, ["sma", "assurance_manager"])
    for absent, deputy, role in (
        (world.sma, world.project_manager, "sma"),
        (world.sma, world.admin, "sma"),
        (both, world.admin, "sma"),
        (both, world.admin, "engineer"),
    ):
        name_for_today(world, absent, deputy, role)
    scatter = Scatter(1, people)
    for project, count in ((world.project, 170), (other, 50)):
        project.top = project.root_item.pk
        meeting = Meeting.objects.create(project=project, number=1, date=day(2))
        for user in people[:-1]:
            meeting.seats.create(user=user)
        for _ in range(count):
            scatter.report(project, meeting)
    reports, seen = every_report(), set()
    for user in (*people, world.admin, world.root):
        roles, expected = roles_by_project(user), defaultdict(list)
        visible = set(Problem.objects.visible_to(user).values_list("pk", flat=True))
        for work in (each for each in reports if each.problem.pk in visible):
            held = roles.get(work.problem.project_id, ADMINS)
            for name in queues_by_the_rule(work, user, held):
                expected[name].append(work.problem)
        assert {queue.name: queue.problems for queue in queues.waiting_for(user)} == expected
        seen |= set(expected)
    assert seen == set(queues.QUEUES)


def test_home_the_list_and_the_api_give_all_of_a_long_queue(world):
    numbers = [world.file(date_identified=day(20 - n)).number for n in range(10)][::-1]
    client = browser(world.engineer)
    home = client.get("/")
    assert [row.details.name for row in home.context["rows"]] == numbers
    listed = api(world.engineer).get("/api/v1/problems/?queue=analyse").json()["results"]
    assert {row["number"] for row in listed} == set(numbers)
    assert api(world.sma).get("/api/v1/problems/?queue=analyse").json()["count"] == 0
    waiting = api(world.engineer).get("/api/v1/waiting/").json()["results"]
    assert [row["number"] for row in waiting] == numbers
