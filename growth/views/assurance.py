"""Approving a campaign's inputs, the project's rule on that, and retiring a campaign."""

from typing import Any

from django.http import HttpResponse
from django.urls import reverse

from growth import selectors, services
from growth.forms.campaigns import WaiveApprovalForm
from growth.ledger.inputs import inputs_of
from growth.ledger.preview import passes_by_test_type
from growth.services import approval
from growth.services.retirement import needs_signature
from growth.views.campaigns import editable_campaign
from growth.views.changes import saved_or_waiting
from praca.accounts.forms import SignatureForm
from praca.common.errors import Refused
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import CONTRIBUTORS
from praca.web.forms import ReasonForm
from praca.web.pages import Done, form_page


@project_page
def approve_inputs(request: ProjectRequest, key: str) -> HttpResponse:
    found = selectors.campaign_for(request.user, request.project, key)

    def save(**values: Any) -> Done:
        services.approve_inputs(request.user, found, **values)
        return Done(found.get_absolute_url(), "The inputs are approved.")

    return form_page(
        request,
        SignatureForm,
        save,
        record=found,
        require=lambda: approval.require_may_approve(request.user, request.roles, found),
        template="growth/approve_inputs.html",
        campaign=found,
        figures=selectors.figures(found),
        inputs=inputs_of(found),
        previews=passes_by_test_type(found),
        gradings=selectors.gradings_of(found),
        meaning=approval.MEANING,
        title="Approve the inputs",
        about=found,
        button="Sign",
        back=found.get_absolute_url(),
    )


@project_page
def waive_approval(request: ProjectRequest) -> HttpResponse:
    project, back = request.project, reverse("campaigns", args=[request.project.key])

    def save(**values: Any) -> Done:
        services.waive_approval(request.user, project, **values)
        return Done(back, "Unapproved inputs are now a caution, and no longer block.")

    return form_page(
        request,
        WaiveApprovalForm,
        save,
        record=project,
        require=lambda: approval.require_may_waive(request.user, request.roles, project),
        meaning=approval.WAIVER_MEANING,
        title="Stop requiring the approval of inputs",
        intro="One person’s inputs could then meet a goal. An administrator can turn it on again.",
        button="Sign",
        back=back,
    )


@project_page
def retire(request: ProjectRequest, key: str) -> HttpResponse:
    found = editable_campaign(request, key)

    def save(**values: Any) -> Done:
        return saved_or_waiting(found, services.retire_campaign(request.user, found, **values))

    intro = (
        "It leaves the status and any roll-up, and takes no more runs. Its records stay. Its "
        "failures go on counting, in the nearest campaign of their item."
    )
    waits = needs_signature(found)
    return form_page(
        request,
        ReasonForm,
        save,
        record=found,
        require=lambda: approval.require_in_use(found),
        title="Retire the campaign",
        intro=f"{intro} It has evidence or approval, so S&MA must sign." if waits else intro,
        about=found,
        button="Ask S&MA" if waits else "Retire",
        back=found.get_absolute_url(),
    )


@project_page
def reinstate(request: ProjectRequest, key: str) -> HttpResponse:
    found = selectors.campaign_for(request.user, request.project, key)
    require_role(request.roles, CONTRIBUTORS)

    def require() -> None:
        if not found.retired:
            raise Refused(f"{found} is not retired.")

    def save(**values: Any) -> Done:
        services.reinstate_campaign(request.user, found, **values)
        return Done(found.get_absolute_url(), f"{found} counts in the status again.")

    return form_page(
        request,
        ReasonForm,
        save,
        record=found,
        require=require,
        title="Reinstate the campaign",
        intro="It comes back outside any roll-up.",
        about=found,
        button="Reinstate",
        back=found.get_absolute_url(),
    )
