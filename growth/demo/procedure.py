"""An invented instrument, run under the major and minor template, with a customer who approves."""

import datetime
from typing import Any

from django.utils import timezone

from growth.demo.clock import Story, play
from growth.demo.report_workflow import current_version
from growth.demo.team import Team, create_project
from praca.accounts.models import User
from praca.codes.models import DefectCode
from praca.customers.services import ask_customer, notify_customer
from praca.journal.signing import Proof
from praca.problems import services as problems
from praca.problems.models import ListEntry, Problem
from praca.problems.services import short_form
from praca.problems.services.combined import fingerprint_for_review
from praca.procedure import setups
from praca.projects.roles import GuestRole
from praca.projects.services import create_item, set_roles

_DAYS = 24


def load_instrument(team: Team, customer: User) -> None:
    instrument = Instrument(team, customer)
    stories = [instrument.set_up(), instrument.scratch(), instrument.heavy(), instrument.late()]
    play(stories, timezone.localdate() - datetime.timedelta(days=_DAYS))


class Instrument:
    def __init__(self, team: Team, customer: User) -> None:
        self.team, self.customer = team, customer
        self.engineer, self.sma = team["engineer"], team["sma"]

    def set_up(self) -> Story:
        yield 0
        admin = self.team["admin"]
        about = "Invented sample data: a camera built for a customer, under its own procedure."
        self.project = create_project(self.team, "KITE", "Kite camera (invented)", about)
        setups.apply_setup(admin, self.project, setups.shipped("ecss"), "The contract asks for it.")
        set_roles(admin, self.project, self.customer, [GuestRole.GUEST])
        self.baffle = create_item(self.engineer, self.project, key="BAFFLE", name="Baffle")

    def _file(self, of_class: str, title: str, description: str, **values: Any) -> Problem:
        return problems.file_problem(
            self.team["reporter"],
            self.project,
            report_class=self.project.report_classes.get(name=of_class),
            title=title,
            description=description,
            item=self.baffle,
            date_identified=timezone.localdate(),
            **values,
        )

    def _disposition(self, label: str) -> ListEntry:
        return self.project.list_entries.get(field="disposition", label=label)

    def _sign(self, problem: Problem, user: User) -> Problem:
        return problems.sign(user, problem, current_version(problem), Proof(user.pk))

    def scratch(self) -> Story:
        yield 1
        problem = self._file(
            "Minor", "Scratch on the baffle’s outside", "It is 6 mm long, in paint."
        )
        yield 2
        problem = short_form.disposition_and_sign(
            self.engineer,
            problem,
            problem.version,
            Proof(self.engineer.pk),
            fingerprint_for_review(problem),
            root_cause="A torque wrench slipped.",
            own_disposition=self._disposition("Rework"),
        )
        yield 4
        seen: dict[str, Any] = {
            "date": timezone.localdate(),
            "evidence": "Repainted and inspected.",
        }
        short_form.review_and_verify(self.sma, problem, problem.version, Proof(self.sma.pk), **seen)
        self._sign(problem, self.engineer)

    def heavy(self) -> Story:
        yield 8
        problem = self._file(
            "Major",
            "Baffle is 14 g over its mass limit",
            "Weighed after painting.",
            measured="614 g",
            specified="At most 600 g",
            process="inspection",
            containment="The baffle is tagged, and in the bonded store.",
        )
        yield 9
        notify_customer(self.sma, problem, self.customer, "We will propose a disposition.")
        yield 14
        problem = problems.edit(
            self.engineer,
            problem,
            current_version(problem),
            kind="nonconformance",
            analysis="The paint is 20 µm thicker than the mass budget assumed.",
            root_cause="The budget used the paint’s least thickness.",
            root_cause_category="design",
            effect="The camera keeps 86 g of margin.",
            final_code=DefectCode.objects.get(project=None, code="295"),
            own_disposition=self._disposition("Use as is"),
            disposition_rationale="The camera stays within its mass limit.",
            no_action_reason="Only one baffle is built.",
        )
        problems.send_to_review(self.engineer, problem, problem.version)
        yield 20
        members = [self.engineer, self.sma]
        problems.convene(self.sma, self.project, members, [problem], date=timezone.localdate())
        for member in members:
            problems.vote(member, problem, current_version(problem), choice="for")
            self._sign(problem, member)
        proof, why = Proof(self.sma.pk), "The margin covers it."
        problem = problems.decide_board(
            self.sma, problem, current_version(problem), proof, "approved", why
        )
        ask_customer(self.sma, problem, problem.version, self.customer)

    def late(self) -> Story:
        yield 12
        self._file("Major", "Baffle’s mounting holes are 0.3 mm out", "Found at the fit check.")
        yield _DAYS
        self._file("Minor", "Label is on the wrong face", "The drawing puts it on the top.")
