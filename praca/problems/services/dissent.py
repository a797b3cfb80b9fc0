"""Dissent is never signed over or withdrawn. It is answered."""

from django.utils import timezone

from praca.accounts.models import User
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.problems.models import Dissent, Problem
from praca.problems.permissions import ReportPermissions
from praca.problems.services.locking import locked


def record_dissent(user: User, problem: Problem, text: str) -> Dissent:
    with locked(user, problem) as standing:
        standing.require("dissent")
        text = required_text("text", text, "Say what you disagree with.")
        dissent = Dissent(problem=standing.problem, author=user, at=timezone.now(), text=text)
        journal.create(user, "dissent.recorded", dissent, subject=standing.problem)
        return dissent


def require_may_answer(standing: ReportPermissions, dissent: Dissent) -> None:
    standing.require_may_answer(dissent)


def answer_dissent(user: User, dissent: Dissent, answer: str) -> Dissent:
    with locked(user, dissent.problem) as standing:
        dissent = Dissent.objects.get(pk=dissent.pk)
        require_may_answer(standing, dissent)
        values = {
            "answer": required_text("answer", answer, "Write an answer."),
            "answered_by": user,
            "answered_at": timezone.now(),
        }
        journal.update(user, "dissent.answered", dissent, values, subject=standing.problem)
        return dissent
