"""The queues' conditions, held against asking `Standing` about each report in turn."""

import datetime
import random
from collections import defaultdict

from django.utils import timezone

from praca.journal.models import Signature
from praca.problems import queues
from praca.problems.choices import OPEN_STATES, State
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
from praca.problems.standing import Standing
from praca.problems.waiver_standing import WaiverStanding
from praca.problems.workflow import CONVENERS, ENGINEERS
from praca.projects import services as projects
from praca.projects.roles import SIGNERS, Role
from praca.projects.selectors import roles_by_project
from tests.world import api, browser, code, day


def queues_by_the_workflow(standing):
    problem, user, held = standing.problem, standing.user, standing.roles
    is_open, assigned = problem.state in OPEN_STATES, problem.assignee_id == user.pk
    item = problem.agenda_item if problem.awaits_board else None
    owes_a_vote = item and standing.may("vote") and not item.vote_of(user)
    others = [each for each in problem.dissents.all() if each.author_id != user.pk]
    tests = {
        "draft": problem.state == State.DRAFT,
        "analyse": standing.may("send_to_review"),
        "sign": standing.may("sign") and not standing.missing("sign"),
        "verify": standing.may("verify") and not standing.missing("verify"),
        "code": problem.final_code_id is None and standing.may("set_final_code"),
        "agenda": problem.awaits_board and not item and held & CONVENERS,
        "vote": owes_a_vote,
        "decide": item and not owes_a_vote and standing.may("decide_board"),
        "recurrence": Role.SMA in held and is_open and problem.recurrence_of and problem.relevant,
        "question": Role.SMA in held and problem.asked,
        "dissent": any(not each.answer for each in others) and standing.may("answer_dissent"),
        "overdue": problem.late and (assigned or held & (SIGNERS - ENGINEERS)),
        "assigned": assigned and is_open,
        "waiver": any(
            WaiverStanding(each, standing, each.given).may("sign") for each in problem.waivers.all()
        ),
    }
    return [name for name, holds in tests.items() if holds]


def every_report():
    rows = ("authors", "actions__owner", "verifications", "waivers", "runs", "occurrences")
    rows += ("dissents__author", "agenda_items__votes", "agenda_items__meeting__seats")
    found = list(Problem.objects.order_by("date_identified", "id").prefetch_related(*rows))
    asked, late = set(with_recurrence_question(Problem.objects)), set(Problem.objects.overdue())
    kinds = (Problem, Waiver)
    given = {kind: Signature.objects.by_subject(kind, kind.objects.all()) for kind in kinds}
    by_id = {each.pk: each for each in found}
    for each in found:
        each.occurrence_of = by_id.get(each.occurrence_of_id)
        each.asked, each.late, each.given = each in asked, each in late, given[Problem][each.pk]
        for waiver in each.waivers.all():
            waiver.given = given[Waiver][waiver.pk]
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
        state = pick([*State.values, *["review", "action", "approval"] * 2])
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
    scatter = Scatter(1, people)
    for project, count in ((world.project, 170), (other, 50)):
        project.top = project.root_item.pk
        meeting = Meeting.objects.create(project=project, number=1, date=day(2))
        for user in people[:-1]:
            meeting.seats.create(user=user)
        for _ in range(count):
            scatter.report(project, meeting)
    reports, seen = every_report(), set()
    for user in people:
        roles, expected = roles_by_project(user), defaultdict(list)
        visible = set(Problem.objects.visible_to(user).values_list("pk", flat=True))
        for each in (each for each in reports if each.pk in visible):
            for name in queues_by_the_workflow(
                Standing(each, user, roles[each.project_id], each.given)
            ):
                expected[name].append(each)
        assert {queue.name: queue.problems for queue in queues.waiting_for(user)} == expected
        seen |= set(expected)
    assert seen == set(queues.QUEUES)


def test_home_counts_a_long_queue_and_the_list_and_the_api_give_all_of_it(world):
    numbers = [world.file(date_identified=day(20 - n)).number for n in range(10)][::-1]
    client = browser(world.engineer)
    home = client.get("/")
    (head,) = home.context["queues"]
    assert (head.count, [each.number for each in head.first]) == (10, numbers[:8])
    assert '?queue=analyse">See all 10' in home.text
    listed = api(world.engineer).get("/api/v1/problems/?queue=analyse").json()["results"]
    assert {row["number"] for row in listed} == set(numbers)
    assert api(world.sma).get("/api/v1/problems/?queue=analyse").json()["count"] == 0
    waiting = api(world.engineer).get("/api/v1/waiting/").json()["results"]
    assert [row["number"] for row in waiting] == numbers
