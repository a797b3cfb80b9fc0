"""A small project with one person for each role, and short ways to move its records along."""

import datetime

from django.test import Client
from rest_framework.test import APIClient

from growth import selectors, tasks
from growth import services as growth
from praca.accounts import services as accounts
from praca.accounts.models import User
from praca.codes.models import DefectCode
from praca.common.orm.prepared import prepared
from praca.journal.signing import Proof
from praca.problems import services as problems
from praca.problems.models import CorrectiveAction, Problem
from praca.problems.queues import waiting_for
from praca.projects import services as projects
from praca.projects.roles import Role

PASSWORD = "correct horse battery"


def day(number):
    """A date safely in the past."""
    return datetime.date(2024, 1, 1) + datetime.timedelta(days=number - 1)


@prepared
def _by_id(pk, *, model):
    return model.objects.filter(pk=pk)


def fresh(row):
    (found,) = _by_id(row.pk, model=type(row))
    return found


def version(row):
    return fresh(row).version


def queued(user, name):
    """The numbers of the reports in one of this person's queues."""
    return [p.number for queue in waiting_for(user) if queue.name == name for p in queue.problems]


def proof(user):
    return Proof(user.pk)


def code(number):
    return DefectCode.objects.get(project=None, code=str(number))


def one_line(html):
    """A page without the line breaks and indentation of its templates."""
    return " ".join(html.split())


def browser(user):
    client = Client()
    client.force_login(user)
    return client


def api(user):
    client = APIClient()
    client.credentials(HTTP_AUTHORIZATION=f"Token {accounts.issue_token(user)}")
    # Noting its use once a minute would upset every count of queries.
    user.tokens.update(last_used_at=datetime.datetime(2999, 1, 1, tzinfo=datetime.UTC))
    return client


class World:
    """Has `.engineer`, `.sma` and so on for each role, `.root` (site admin) and `.outsider`.

    A test that needs a reporter adds one with `member`.
    """

    # For mypy, which checks the benchmarks.
    engineer: User
    sma: User

    def __init__(self):
        self.root = accounts.create_user(None, "root", PASSWORD, is_admin=True)
        self.outsider = accounts.create_user(None, "outsider", PASSWORD)
        self.project = projects.create_project(self.root, "LV", name="Launcher")
        for role in Role.values:
            if role != Role.REPORTER:
                setattr(self, role, self.member(role, role))

    def member(self, name, *roles):
        user = accounts.create_user(None, name, PASSWORD)
        projects.set_roles(self.root, self.project, user, list(roles))
        return user

    def campaign(self, key="QUAL", **values):
        defaults = {"name": key, "prior": 0.5, "goal": 0.9, "effectiveness": 0.5}
        return growth.create_campaign(self.engineer, self.project, key=key, **defaults | values)

    def run(self, campaign, outcome="pass", date=None, **values):
        return growth.log_run(
            self.engineer, campaign, date=date or day(1), outcome=outcome, **values
        )

    def figures(self, campaign):
        """What the API's reliability route answers once the job has run."""
        tasks.refresh(campaign.pk)
        found = selectors.campaign_for(self.root, self.project, campaign.key, with_points=True)
        assert found.is_current
        return selectors.figures(found) | {"points": selectors.points(found)}

    def reliability(self, campaign):
        return self.figures(campaign)["reliability"]

    def file(self, user=None, **values):
        defaults = {"title": "Valve leaks", "description": "It leaked.", "date_identified": day(1)}
        return problems.file_problem(user or self.engineer, self.project, **defaults | values)

    def edit(self, problem, user=None, **values):
        return problems.edit(user or self.engineer, problem, version(problem), **values)

    def analyse(self, problem, user=None, action=True, **values):
        """Complete C, D and E: a failure of severity 0.5, with a local fix claimed at 0.8."""
        defaults = {
            "process": "test",
            "kind": "failure",
            "analysis": "The seal was cut.",
            "root_cause": "A sharp edge on the bore.",
            "root_cause_category": "design",
            "effect": "Loss of pressure.",
            "failure_mode": "External leak",
            "severity": 0.5,
            "final_code": code(881),
            "disposition": "rework",
            "disposition_rationale": "The seal can be replaced.",
        }
        if action:
            defaults |= {"fix_scope": "local", "claimed_effectiveness": 0.8}
            row = {"text": "Chamfer the bore.", "owner": self.engineer, "due_date": day(30)}
            problems.add_row(
                user or self.engineer, problem, version(problem), CorrectiveAction, **row
            )
        else:
            defaults["no_action_reason"] = "The risk is accepted."
        return self.edit(problem, user, **defaults | values)

    def in_review(self, **values):
        return self.advance(self.analyse(self.file(), **values), "review")

    def reject(self, problem, to="analysis"):
        step = problems.reopen if fresh(problem).state == "closed" else problems.reject
        return step(self.sma, problem, version(problem), to, "Look again.")

    def occurrence(self, parent, problem=None, **values):
        """A report analysed as another sighting of the parent's fault."""
        shared = {"no_action_reason": "", "occurrence_of": parent}
        return self.analyse(problem or self.file(), action=False, **shared | values)

    def sign(self, problem, user, role=""):
        return problems.sign(user, problem, version(problem), proof(user), role)

    def verify(self, problem, user=None, **values):
        user, problem = user or self.sma, fresh(problem)
        defaults = {
            "date": problem.date_identified,
            "evidence": "Retested.",
            "effectiveness": problem.plan.claimed_effectiveness,
            "diagnosis": problem.claimed_diagnosis,
        }
        return problems.verify(user, problem, problem.version, proof(user), **defaults | values)

    def finish_actions(self, problem):
        for action in fresh(problem).rows("actions"):
            done = problem.date_identified
            problems.complete_action(self.engineer, action, version(problem), done_date=done)

    def convene(self, *agenda, members=None):
        members = members or [self.engineer, self.sma]
        return problems.convene(self.sma, self.project, members, agenda, date=day(2))

    def vote(self, problem, user, choice="for", comment=""):
        return problems.vote(user, problem, version(problem), choice=choice, comment=comment)

    def decide(self, problem, decision="approved", user=None):
        user = user or self.sma
        return problems.decide_board(
            user, problem, version(problem), proof(user), decision, "Margins are ample."
        )

    def pass_board(self, problem):
        meeting = (fresh(problem).agenda_item or self.convene(problem).agenda.get()).meeting
        for member in meeting.members:
            self.vote(problem, member)
        return self.decide(problem)

    def waiver(self, problem, **values):
        defaults = {"requirement": "REQ-7", "rationale": "Margin is 2.", "other_articles": "Lot 4"}
        return problems.request_waiver(self.engineer, problem, **defaults | values)

    def approve(self, waiver):
        for role in waiver.signers if fresh(waiver).pending else ():
            user = getattr(self, role)
            problems.sign_waiver(user, waiver, version(waiver), proof(user))
        return fresh(waiver)

    def advance(self, problem, state, **verification):
        """Take a report on from where it is, analysing it by the defaults if no one has."""
        problem = Problem.objects.get(pk=problem.pk)
        while problem.state != state:
            if state == "void":
                problem = problems.void(
                    self.sma, problem, problem.version, proof(self.sma), "Twice."
                )
            elif problem.state == "analysis":
                problem = problem if problem.analysis else self.analyse(problem)
                problem = problems.send_to_review(self.engineer, problem, version(problem))
            elif problem.awaits_board:
                problem = self.pass_board(problem)
            elif problem.state == "action":
                self.finish_actions(problem)
                if problem.disposition == "waiver":
                    self.approve(problem.waivers.first() or self.waiver(problem))
                problem = self.verify(problem, **verification)
            else:
                signed = problem.signatures.standing().filter(
                    step="review" if problem.state == "review" else "closure"
                )
                role = next(r for r in problem.signers if not signed.filter(role=r).exists())
                problem = self.sign(problem, getattr(self, role))
        return problem
