"""Telling S&MA that the customer is next, and the team what the customer said."""

from collections.abc import Iterator
from typing import Any

from praca.accounts.models import User
from praca.articles.models import ArticleDecision
from praca.customers import subjects
from praca.customers.models import CustomerApproval, about
from praca.inbox.rows import Details, Row
from praca.notices.causes.act import Act
from praca.notices.models import NoticeKind
from praca.notices.posting import News
from praca.notices.receivers import CAUSES
from praca.problems.choices import ReportState
from praca.problems.class_rules import CustomerSlot
from praca.problems.models import Problem, Waiver
from praca.projects.roles import ASSURANCE
from praca.projects.selectors import roles_by_project


def inbox_rows(user: User) -> Iterator[Row]:
    """Until the customer has been asked, and again once they decline."""
    assures = [pk for pk, held in roles_by_project(user).items() if held & ASSURANCE]
    if not assures:
        return
    due: dict[str, Any] = {"project__in": assures, "customer_approval": CustomerSlot.DUE}
    own = Problem.objects.filter(state=ReportState.REVIEW, **due).order_by().values_list("pk")
    others = (
        m.objects.filter(**due).order_by().values_list("problem") for m in (Waiver, ArticleDecision)
    )
    if not (ids := [pk for (pk,) in own.union(*others)]):
        return
    waiting = CustomerApproval.objects.waiting().filter(problem__in=ids)
    asked = {each.subject for each in waiting.select_related("problem", "waiver", "decision")}
    for problem in Problem.objects.visible_to(user).filter(pk__in=ids).select_related("project"):
        if unasked := [each for each in subjects.awaiting(problem) if each not in asked]:
            url, wanted = problem.get_absolute_url(), "Get the customer’s approval"
            details = Details(
                str(problem),
                problem.title,
                url,
                wanted,
                "Open",
                f"{url}#customer",
                about(unasked[0]),
            )
            yield Row(problem.pk, ["customer"], details, holds_up_others=True)


def _ready(act: Act) -> Iterator[News]:
    problem = subjects.report_of(act.subject)
    headline = f"{problem} is ready to go to the customer"
    people = act.team.holding(ASSURANCE)
    yield News(NoticeKind.SIGNATURE, people, problem, headline, about(act.subject), "customer")


def _answered(act: Act) -> Iterator[News]:
    declined = act.entry.action == "report.customer_declined"
    headline = f"The customer {'declined' if declined else 'approved'}, on {act.subject}"
    kind = NoticeKind.SENT_BACK if declined else NoticeKind.WATCHING
    people = act.watchers | act.team.holding(ASSURANCE)
    yield News(kind, people, act.subject, headline, act.entry.reason, "customer")


for _noun in ("report", "waiver", "article_decision"):
    CAUSES[f"{_noun}.ready_for_customer"] = (_ready,)
CAUSES["report.customer_approved"] = CAUSES["report.customer_declined"] = (_answered,)
