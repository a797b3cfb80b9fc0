"""Articles in the inbox, and in signing several."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from django.db.models import Q, Sum
from django.urls import reverse

from praca.accounts.models import User
from praca.articles import selectors, services
from praca.articles.choices import MEANINGS, UNFINISHED, DecisionKind
from praca.articles.models import ArticleDecision, ArticleLine
from praca.articles.permissions import DecisionPermissions
from praca.articles.views.decisions import LABELS
from praca.articles.workflow import TO_REINSPECT, TO_WORK, UNDECIDED
from praca.common.wording import several
from praca.inbox.rows import Details, Row
from praca.inbox.signable import Reading, Signable
from praca.journal.models import signatures_of_many
from praca.journal.signing import Proof
from praca.problems.choices import ReportState
from praca.problems.workflow import ENGINEERS
from praca.projects.models import Membership, Project
from praca.projects.roles import ASSURANCE, Roles

_WANTED = {
    "sign": "Sign the disposition",
    "put_before_board": "Put the disposition before the board",
    "vote": "Vote on the disposition",
    "decide": "Sign the board’s decision on the disposition",
}
_STANDING = ~Q(problem__state=ReportState.VOID)
_SETTLED = ~Q(state__in=UNFINISHED) & ~Q(disposition="scrap") | ~_STANDING
# For each kind of work on lines: who is asked, which lines, and the words.
_WORK: dict[str, tuple[Roles, Q, str]] = {
    "reinspect": (ASSURANCE, TO_REINSPECT & _STANDING, "Reinspect {}"),
    "lift": (ASSURANCE, Q(hold=True) & _SETTLED, "Decide on the hold on {}"),
    "suspect": (ENGINEERS, UNDECIDED & _STANDING, "Disposition or clear {}"),
    "record": (ENGINEERS, TO_WORK & _STANDING, "Record the work on {}"),
}


def rows(user: User) -> Iterator[Row]:
    mine = Membership.objects.filter(user=user, active=True).values("project")
    roles_in = cache(lambda pk: Project(pk=pk).roles_of(user))
    yield from _decisions(
        user, ArticleDecision.objects.visible_to(user).filter(project__in=mine), roles_in
    )
    yield from _lines(ArticleLine.objects.visible_to(user).filter(project__in=mine), roles_in)


def _decisions(user: User, decisions: Any, roles_in: Any) -> Iterator[Row]:
    pending = list(selectors.pending(decisions))
    signatures = signatures_of_many(ArticleDecision, [d.pk for d in pending]) if pending else {}
    for decision in pending:
        roles = roles_in(decision.project_id)
        if asked := DecisionPermissions(decision, user, roles, signatures[decision.pk]).asked:
            verb, problem = asked[0], decision.problem
            details = Details(
                str(problem),
                problem.title,
                decision.get_absolute_url(),
                f"{_WANTED[verb]}: {decision.title.lower()}",
                LABELS[verb],
                reverse(f"article_{verb}", args=[decision.project.key, decision.pk]),
                decision.covers,
            )
            signable = SignableDisposition.name if verb == "sign" else ""
            queues = [f"articles-{each.replace('_', '-')}" for each in asked]
            yield Row(decision.pk, queues, details, holds_up_others=True, signable=signable)


def _lines(lines: Any, roles_in: Any) -> Iterator[Row]:
    """One row for each report."""
    waiting = lines.filter(Q(state__in=UNFINISHED) | Q(hold=True), struck_out=False)
    named = ("problem", "project", "project__key", "problem__number", "problem__title")
    sums = [Sum("quantity", filter=which) for _, which, _ in _WORK.values()]
    totals = (
        waiting.order_by("problem")
        .values_list(*named)
        .annotate(**dict(zip(_WORK, sums, strict=True)))
    )
    for pk, project, key, number, title, *quantities in totals:
        wanted = {
            name: words.format(several(quantity, "article"))
            for (name, (roles, _, words)), quantity in zip(_WORK.items(), quantities, strict=True)
            if quantity and roles & roles_in(project)
        }
        if wanted:
            url = reverse("report_articles", args=[key, number])
            details = Details(number, title, url, ". ".join(wanted.values()), "Open articles", url)
            yield Row(pk, [f"articles-{name}" for name in wanted], details)


class SignableDisposition(Signable):
    name, model = "articles", ArticleDecision

    def meaning(self, record: ArticleDecision) -> str:
        return MEANINGS[DecisionKind.DISPOSITION]

    def read(self, user: User, roles: Roles, record: ArticleDecision) -> Reading:
        standing = DecisionPermissions(record, user, roles)
        standing.require("sign")
        context = {"decision": record, "standing": standing}
        return Reading(standing.signable(), "articles/decision_record.html", context)

    def sign(
        self, user: User, record: ArticleDecision, version: int, proof: Proof, role: str
    ) -> None:
        services.sign(user, record, version, proof, role)
