"""A project's life, played at random by people who do only what they are offered."""

import datetime
import os
import random
from collections import Counter

from django.utils import timezone

from praca.notices import tasks
from praca.problems import queues, services
from praca.problems.choices import OPEN_STATES
from praca.problems.guards import objection_to_sharing
from praca.problems.minutes import awaiting_minutes, minutes_queue
from praca.problems.models import CorrectiveAction
from praca.problems.next_step import next_step
from praca.problems.pending import read_pending_work
from praca.problems.permissions import ReportPermissions
from praca.problems.waiver_permissions import WaiverPermissions
from praca.problems.workflow import ENGINEERS, earlier_states
from praca.projects import services as projects
from praca.projects.roles import CONTRIBUTORS, SIGNERS, own_roles
from praca.projects.stand_ins import name_stand_in
from praca.projects.team import Team
from tests.world import browser, code, fresh, proof

MOST_OPEN = 3
# The usual two void a parent, which few histories do.
SEEDS = range(int(os.environ.get("HISTORY_SEEDS", 0))) or (12, 21)
# These queues draw attention to a report, and name no step.
REMINDERS = {"recurrence", "question", "overdue", "assigned"}


class History:
    """Each method named for a queue or a step takes it. None of them catches a refusal."""

    def __init__(self, world, seed):
        self.world, self.project, self.chance = world, world.project, random.Random(seed)
        self.pick, self.today, self.taken = self.chance.choice, timezone.localdate(), Counter()
        self.people = [world.engineer, world.sma, world.assurance_manager, world.project_manager]
        self.people.append(world.member("both", "engineer", "sma"))
        self.usual_roles = {user: sorted(self.project.roles_of(user)) for user in self.people}
        self.read()

    def read(self):
        self.team = Team(self.project.pk)
        ids = self.project.problems.order_by("pk").values_list("pk", flat=True)
        self.reports = read_pending_work(list(ids), self.team)
        self.open = [work for work in self.reports if work.problem.state in OPEN_STATES]

    def maybe(self, share):
        return self.chance.random() < share

    def member(self, ids):
        return self.team.members[self.pick(sorted(ids))]

    def standing(self, work, user):
        return ReportPermissions(work.problem, user, self.team.roles[user.pk], work.signatures)

    def play(self):
        luck = self.chance.random()
        if len(self.open) < MOST_OPEN:
            self.world.file(self.world.admin)
        elif luck < 0.09:
            self.pick([self.change_roles, self.go_on_leave, self.go_on_leave, self.wait])()
            tasks.find_overdue()
        elif luck < 0.3:
            self.take_optional_step()
        else:
            self.take_pending_step()
        self.read()

    def change_roles(self):
        roles = self.pick([[], ["viewer"], self.chance.sample(sorted(SIGNERS), 2)])
        projects.set_roles(self.world.root, self.project, self.pick(self.people), roles)

    def go_on_leave(self):
        own = {pk: own_roles(held) for pk, held in self.team.roles.items()}
        pairs = [
            (absent, role, deputy)
            for absent in own
            for role in own[absent] & SIGNERS
            for deputy in own
            if role not in own[deputy] and own[deputy] & CONTRIBUTORS
        ]
        absent, role, deputy = self.pick(sorted(pairs))
        days = {"first_day": self.today, "last_day": self.in_days(self.pick([0, 5]))}
        absent, deputy = self.team.members[absent], self.team.members[deputy]
        name_stand_in(absent, self.project, "Away.", deputy=deputy, role=role, **days)

    def wait(self):
        self.today = self.in_days(1)

    def in_days(self, days):
        return self.today + datetime.timedelta(days=days)

    def take_pending_step(self):
        steps = [(work, step) for work in self.reports for step in work.steps]
        if self.maybe(0.15) and self.see_to_minutes():
            return
        if not steps:
            self.wait()
            tasks.find_overdue()
            return
        work, step = self.pick(steps)
        if people := set(work.people_for(step)):
            self.taken[step.queue] += 1
            getattr(self, step.queue)(self.standing(work, self.member(people)), step)
        else:
            self.taken["unstaffed"] += 1
            self.add_members(step.roles | {"engineer", "sma"})

    def add_members(self, roles):
        for user, usual in self.usual_roles.items():
            projects.set_roles(self.world.root, self.project, user, usual)
        self.world.member(f"new{self.taken['unstaffed']}", *sorted(roles & SIGNERS))
        tasks.find_overdue()

    def take_optional_step(self):
        work = self.pick(self.open if self.maybe(0.8) else self.reports)
        standing = self.standing(work, self.member(self.team.holding(CONTRIBUTORS)))
        names = ("reject", "reopen", "void", "rule_not_relevant", "rule_relevant", "vote")
        names += ("decide_board", "defer_board", "request_waiver", "sign", "verify")
        offered = [(name, None) for name in names if standing.can_take(name)]
        offered += [
            ("withdraw", waiver)
            for waiver in work.problem.waivers.all()
            if WaiverPermissions(waiver, standing).may("withdraw")
        ]
        name, row = self.pick([*offered, ("object", None)])
        self.taken[name] += 1
        getattr(self, name)(standing, row)

    def see_to_minutes(self):
        for meeting in awaiting_minutes(self.project.meetings.all()):
            for pk, held in self.chance.sample(sorted(self.team.roles.items()), 3):
                user = self.team.members[pk]
                if queue := minutes_queue(user, held, meeting):
                    self.taken[queue] += 1
                    if queue == "write_minutes":
                        services.edit_meeting(user, meeting, meeting.version, minutes="Met.")
                    else:
                        services.sign_minutes(user, meeting, meeting.version, proof(user))
                    return True
        return False

    def call(self, service, standing, *arguments, **values):
        problem = fresh(standing.problem)
        return service(standing.user, problem, problem.version, *arguments, **values)

    def analyse(self, standing, step):
        problem, user = standing.problem, standing.user
        values = {
            "disposition": self.pick(["rework", "rework", "repair", "waiver", "waiver"]),
            "process": "inspection",
            "initial_code": code(881),
            "final_code": self.pick([code(881), code(881), None]),
            "occurrence_of": None,
        }
        parents = [
            work.problem for work in self.open if not objection_to_sharing(problem, work.problem)
        ]
        if problem.rows("actions"):
            self.world.edit(problem, user, **values)
        elif parents and self.maybe(0.35):
            values |= {"occurrence_of": self.pick(parents), "no_action_reason": ""}
            self.world.analyse(problem, user, action=False, **values)
        else:
            plan = {"no_action_reason": "", "fix_scope": "local", "claimed_effectiveness": 0.8}
            self.world.analyse(problem, user, action=False, **values | plan)
            row = {"text": "Chamfer the bore.", "due_date": self.today}
            owner = self.member(self.team.holding(SIGNERS))
            self.call(services.add_row, standing, CorrectiveAction, owner=owner, **row)
        self.call(services.send_to_review, standing)

    def sign(self, standing, step):
        role = min(step.roles) if step else self.pick(standing.signable())
        self.call(services.sign, standing, proof(standing.user), role)

    def verify(self, standing, step):
        self.world.verify(standing.problem, standing.user, date=self.today)

    def action(self, standing, step):
        seen = standing.problem.version
        services.complete_action(standing.user, step.row, seen, done_date=self.today)

    ownerless = action

    def code(self, standing, step):
        self.call(services.edit, standing, final_code=code(881))

    def write_waiver(self, standing, step):
        terms = {"requirement": "R", "rationale": "Margin.", "other_articles": "Lot 4"}
        last_day = self.pick([None, self.today])
        services.request_waiver(standing.user, standing.problem, expires_on=last_day, **terms)

    request_waiver = write_waiver

    def waiver(self, standing, step):
        user, waiver = standing.user, step.row
        services.sign_waiver(user, waiver, waiver.version, proof(user), min(step.roles))

    def withdraw_waiver(self, standing, step):
        self.withdraw(standing, step.row)

    def withdraw(self, standing, waiver):
        services.withdraw_waiver(standing.user, waiver, waiver.version, "Not needed.")

    def agenda(self, standing, step):
        own = {pk: own_roles(held) for pk, held in self.team.roles.items()}
        signers = sorted(pk for pk in own if own[pk] & SIGNERS)
        members = {self.team.members[pk] for pk in self.chance.sample(signers, 2)}
        for roles in (ENGINEERS, {"sma"}):
            if not any(own[member.pk] & roles for member in members):
                members.add(self.member(pk for pk in own if own[pk] & roles))
        members, date = sorted(members, key=str), self.in_days(self.pick([0, 0, 0, 1]))
        services.convene(standing.user, self.project, members, [standing.problem], date=date)

    def vote(self, standing, step):
        choice = self.pick([*["for"] * 6, "against", "abstain"])
        self.call(services.vote, standing, choice=choice, comment="My view.")

    def decide(self, standing, step):
        decision = self.pick(standing.hearing.decisions)
        self.call(services.decide_board, standing, proof(standing.user), decision, "As voted.")

    decide_board = decide

    def defer(self, standing, step):
        self.call(services.defer_board, standing, "Another day.")

    defer_board = defer

    def send_back(self, standing, step):
        to = "action" if standing.problem.state == "approval" else "analysis"
        self.call(services.reject, standing, to, "It is stuck.")

    def reject(self, standing, step):
        self.call(services.reject, standing, self.earlier_state(standing), "Look again.")

    def reopen(self, standing, step):
        self.call(services.reopen, standing, self.earlier_state(standing), "Look again.")

    def earlier_state(self, standing):
        return self.pick(earlier_states(standing.problem.state))

    def void(self, standing, step):
        self.call(services.void, standing, proof(standing.user), "Twice.")

    def rule_not_relevant(self, standing, step):
        self.call(services.rule_not_relevant, standing, proof(standing.user), "The rig.")

    def rule_relevant(self, standing, step):
        self.call(services.rule_relevant, standing, "Not the rig.")

    def object(self, standing, step):
        if self.maybe(0.3):
            services.record_dissent(standing.user, standing.problem, "I disagree.")

    def dissent(self, standing, step):
        services.answer_dissent(standing.user, step.row, "Noted.")


def check_home_and_buttons(history, user):
    expected, held = set(), history.team.roles[user.pk]
    for work in history.reports:
        standing = history.standing(work, user)
        mine = {step.queue for step in work.steps if user.pk in work.people_for(step)}
        if mine:
            assert browser(user).get(next_step(standing).button.url).status_code == 200
        if "admin" in held and work.unstaffed:
            mine.add("unstaffed")
        expected |= {(queue, work.problem.number) for queue in mine}
    home = {(row["queue"], row["number"]) for row in queues.waiting_rows(user) if row["number"]}
    assert {row for row in home if row[0] not in REMINDERS} == expected
