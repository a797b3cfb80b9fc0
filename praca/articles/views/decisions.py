"""A decision's page, and the steps of a proposed disposition."""

from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from praca.articles import forms, selectors, services
from praca.articles.choices import MEANINGS, DecisionKind
from praca.articles.permissions import DecisionPermissions
from praca.articles.services.dispositions import BOARD_MEANING
from praca.common.errors import Forbidden, Refused
from praca.journal.models import Entry
from praca.problems.forms.steps import SignForm
from praca.projects.decorators import ProjectRequest, project_page
from praca.web.forms import PageForm, ReasonForm
from praca.web.pages import Done, form_page

LABELS = {
    "sign": "Sign",
    "put_before_board": "Put it before the board",
    "vote": "Vote",
    "decide": "Sign the board’s decision",
    "withdraw": "Decline or withdraw",
}
_PAGES: dict[str, tuple[type[PageForm], str, dict[str, Any]]] = {
    "sign": (
        SignForm,
        "Signed.",
        {"title": "Sign the disposition", "meaning": MEANINGS[DecisionKind.DISPOSITION]},
    ),
    "put_before_board": (
        forms.AgendaForm,
        "It is on the agenda. The members can vote now.",
        {"intro": "If no meeting is open, convene one under Review board first."},
    ),
    "vote": (forms.VoteForm, "Your vote is cast.", {}),
    "decide": (forms.RulingForm, "Signed.", {"button": "Sign", "meaning": BOARD_MEANING}),
    "withdraw": (
        ReasonForm,
        "Withdrawn.",
        {"button": "Withdraw", "intro": "It stays on the record. Its articles stay suspect."},
    ),
}


def _permissions(request: ProjectRequest, pk: int) -> DecisionPermissions:
    decisions = selectors.decisions_in_full(request.project.article_decisions.all())
    return DecisionPermissions(get_object_or_404(decisions, pk=pk), request.user, request.roles)


@project_page
def decision(request: ProjectRequest, pk: int) -> HttpResponse:
    standing = _permissions(request, pk)
    asked = standing.asked
    context: dict[str, Any] = {
        "decision": standing.decision,
        "standing": standing,
        "steps": [(f"article_{v}", LABELS[v], v in asked[:1]) for v in standing.allowed],
        "entries": Entry.objects.about(standing.decision),
    }
    try:
        standing.require("sign")
    except (Forbidden, Refused) as refusal:
        if standing.roles & set(standing.unsigned):
            context["why_not_you"] = refusal
    return render(request, "articles/decision.html", context)


@project_page
def take_step(request: ProjectRequest, pk: int, verb: str) -> HttpResponse:
    standing = _permissions(request, pk)
    decision, (form_class, done, context) = standing.decision, _PAGES[verb]

    def save(**values: Any) -> Done:
        getattr(services, verb)(request.user, decision, **values)
        return Done(decision.get_absolute_url(), done)

    return form_page(
        request,
        form_class,
        save,
        record=decision,
        require=partial(standing.require, verb),
        form_options={"standing": standing} if verb in ("sign", "decide") else {},
        template="articles/decision_step.html",
        about=f"{decision}: {decision.title}",
        back=decision.get_absolute_url(),
        decision=decision,
        standing=standing,
        **{"title": LABELS[verb], "button": LABELS[verb]} | context,
    )
