from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from growth import services
from growth.models import ChangeRequest, Placement
from growth.services.decisions import MEANING, VERBS, may, require_may, why_inapplicable
from praca.accounts.forms import SignatureForm
from praca.journal.models import Entry, Signature
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import CONTRIBUTORS
from praca.web.forms import PageForm, ReasonForm
from praca.web.pages import Done, form_page, paged

_DECISIONS: dict[str, tuple[type[PageForm], Any]] = {
    "approve": (SignatureForm, services.approve_change),
    "decline": (ReasonForm, services.decline_change),
    "withdraw": (PageForm, services.withdraw_change),
}


def saved_or_waiting(record: Any, change: ChangeRequest | None) -> Done:
    if change is None:
        return Done(record.get_absolute_url(), "Saved.")
    return Done(change.get_absolute_url(), "This change takes effect when S&MA signs it.")


def _changes(request: ProjectRequest) -> QuerySet[ChangeRequest]:
    changes = ChangeRequest.objects.visible_to(request.user).filter(project=request.project)
    return changes.select_related("project", "campaign", "requested_by")


@project_page
def changes(request: ProjectRequest) -> HttpResponse:
    return render(request, "growth/changes.html", {"changes": paged(request, _changes(request))})


@project_page
def change(request: ProjectRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(_changes(request), pk=pk)
    context = {
        "change": found,
        "may": {verb: may(verb, request.user, request.roles, found) for verb in VERBS},
        "inapplicable": found.pending and why_inapplicable(found),
        "signatures": Signature.objects.on(found),
        "entries": Entry.objects.about(found),
    }
    return render(request, "growth/change.html", context)


@project_page
def decide(request: ProjectRequest, pk: int, verb: str) -> HttpResponse:
    found = get_object_or_404(_changes(request), pk=pk)
    form_class, service = _DECISIONS[verb]

    def save(**values: Any) -> Done:
        decided = service(request.user, found, **values)
        return Done(found.get_absolute_url(), f"{decided.get_decision_display()}.")

    return form_page(
        request,
        form_class,
        save,
        require=lambda: require_may(verb, request.user, request.roles, found),
        template="growth/decide.html",
        change=found,
        meaning=verb == "approve" and MEANING,
        title=f"{verb.capitalize()}: {found}",
        button="Sign" if verb == "approve" else verb.capitalize(),
        back=found.get_absolute_url(),
    )


@project_page
def request_release(request: ProjectRequest, key: str, number: str) -> HttpResponse:
    placements = Placement.objects.filter(campaign__project=request.project, campaign__key=key)
    placement = get_object_or_404(placements, problem__number=number)
    require_role(request.roles, CONTRIBUTORS)

    def save(reason: str) -> Done:
        return saved_or_waiting(None, services.request_release(request.user, placement, reason))

    return form_page(
        request,
        ReasonForm,
        save,
        title=f"Ask to take {placement.problem} out of {placement.campaign}",
        button="Ask S&MA",
        back=placement.problem.get_absolute_url(),
    )
