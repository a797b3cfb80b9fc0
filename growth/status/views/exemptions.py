"""Signing that a report does not apply to one vehicle, and taking that back."""

from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from growth.status.forms import ExemptionForm
from growth.status.models import Exemption
from growth.status.services.exemptions import exempt, require_may_exempt, withdraw_exemption
from praca.problems.permissions import ReportPermissions
from praca.problems.views.editing import report_form
from praca.problems.views.report import content, report_page
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import SIGNERS
from praca.web.forms import ReasonForm
from praca.web.pages import Done, form_page


@report_page
def new_exemption(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    return report_form(
        request,
        standing,
        "sign",
        ExemptionForm,
        partial(exempt, request.user, standing.problem),
        require=partial(require_may_exempt, request.user, request.roles, standing.problem),
        template="status/exempt.html",
        title="Sign that it does not apply to a vehicle",
        intro="It then no longer blocks that vehicle, and still counts against reliability. The "
        "finding lapses if the report comes to say something else, or another run shows the fault.",
        meaning=Exemption.MEANING,
        warning="",
        button="Sign",
        done="Signed.",
        **content(standing),
    )


@project_page
def withdraw(request: ProjectRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(request.project.exemptions, pk=pk)
    require_role(request.roles, SIGNERS)

    def save(reason: str) -> Done:
        withdraw_exemption(request.user, row, reason)
        return Done(row.get_absolute_url(), f"{row.problem} counts against {row.unit} again.")

    title, back = f"Withdraw the finding that {row}", row.get_absolute_url()
    return form_page(request, ReasonForm, save, title=title, button="Withdraw", back=back)
