"""Under classes too, Home and the buttons agree, and no report gets past the customer."""

import pytest
from django.utils import timezone

from praca.audit.verify import findings
from praca.customers.subjects import awaiting
from praca.problems import services
from praca.problems.models import CorrectiveAction
from tests.praca.customers.records import answer, ask
from tests.praca.guests.records import guest
from tests.praca.problems.history import SEEDS, History, check_home_and_buttons
from tests.praca.procedure.records import report_class
from tests.world import code, fresh, proof

DISPOSITIONS = ("rework", "repair", "use_as_is", "waiver")


class HistoryWithClasses(History):
    def __init__(self, world, seed):
        self.major = report_class(world, board="always", customer="concessions", closure_days=2)
        light = {"required": [], "board": "never", "allows_failures": False, "short_form": True}
        self.minor = report_class(world, "Minor", is_default=True, **light)
        self.customer = guest(world, "customer")
        super().__init__(world, seed)

    def play(self):
        due = [each for work in self.reports for each in awaiting(work.problem)]
        has_sma = "sma" in self.project.own_roles_of(self.world.sma)
        if due and has_sma and self.maybe(0.6):
            subject = self.pick(due)
            if not getattr(subject, "expired", False) and self._may_be_asked(subject):
                answer(ask(self.world, subject, self.customer))
                self.taken["customer"] += 1
        elif self.open and self.maybe(0.03):
            services.note_failed_run(self.world.root, self.pick(self.open).problem, "A run.")
        else:
            return super().play()
        return self.read()

    def _may_be_asked(self, subject):
        return getattr(subject, "problem", subject).disposition != "rework"

    def analyse(self, standing, step):
        problem, user = standing.problem, standing.user
        if problem.report_class == self.minor and (problem.is_serious or self.maybe(0.5)):
            self.call(services.raise_class, standing, self.major)
        values = {"disposition": self.pick(DISPOSITIONS), "disposition_rationale": "Fit."}
        if fresh(problem).report_class == self.minor:
            self.world.edit(problem, user, kind="nonconformance", **values)
        else:
            action = not problem.rows("actions") and self.maybe(0.5)
            values |= {"no_action_reason": "" if action else "None.", "final_code": code(881)}
            values |= {"claimed_effectiveness": 0.8 if action else None}
            for row in CorrectiveAction.objects.filter(problem=problem, removed=False):
                services.remove_row(user, row, fresh(problem).version, "Planned anew.")
            if action:
                row = {"text": "Chamfer it.", "due_date": self.today, "owner": user}
                self.call(services.add_row, standing, CorrectiveAction, **row)
            self.world.analyse(problem, user, action=False, fix_scope="local", **values)
        self.call(services.send_to_review, standing)

    def send_back(self, standing, step):
        self.call(services.reject, standing, "analysis", "It is stuck.")

    def take_optional_step(self):
        standing = self.standing(self.pick(self.open), self.world.sma) if self._has_sma() else None
        if standing and standing.can_take("lower_class"):
            self.call(services.lower_class, standing, proof(standing.user), self.minor, "Slight.")
        else:
            super().take_optional_step()

    def _has_sma(self):
        return self.world.sma.pk in self.team.members


def check_the_customer_had_their_say(history):
    for work in history.reports:
        problem = work.problem
        if problem.report_class == history.major:
            past_review = problem.state in ("action", "approval", "closed")
            given = problem.customer_approvals.filter(answer="approved", lapsed=False)
            if past_review and problem.disposition in ("repair", "use_as_is"):
                assert given.filter(waiver=None).exists()
            for waiver in problem.waivers.filter(state="approved"):
                assert given.filter(waiver=waiver).exists()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_history(world, monkeypatch, seed):
    history = HistoryWithClasses(world, seed)
    monkeypatch.setattr(timezone, "localdate", lambda *when: history.today)
    for move in range(100):
        history.play()
        check_the_customer_had_their_say(history)
        if move % 10 == 9:
            check_home_and_buttons(history, history.member(history.team.members))
    assert history.taken["sign"] and findings() == []
