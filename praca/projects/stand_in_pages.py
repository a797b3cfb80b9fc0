from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from praca.projects import stand_ins
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.models import StandIn
from praca.projects.roles import CONTRIBUTORS, SIGNERS
from praca.web.forms import ReasonForm, RecordForm, reason_input
from praca.web.pages import Done, form_page


class StandInForm(RecordForm):
    reason = reason_input()

    class Meta:
        model = StandIn
        fields = StandIn.FIELDS

    def __init__(self, *args: Any, absent: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.choose_from("absent", absent)
        self.choose_from("deputy", self.project.people(CONTRIBUTORS))


@project_page
def name_stand_in(request: ProjectRequest) -> HttpResponse:
    project, user = request.project, request.user
    signers = project.people(SIGNERS)
    if not stand_ins.appoints_for_others(user, project):
        require_role(project.own_roles_of(user), SIGNERS)
        signers = signers.filter(pk=user.pk)
    back = reverse("members", args=[project.key]) + "#stand-ins"

    def save(**values: Any) -> Done:
        return Done(back, f"Named {stand_ins.name_stand_in(user, project, **values)}.")

    return form_page(
        request,
        StandInForm,
        save,
        form_options={
            "absent": signers,
            "initial": {"absent": user, "first_day": timezone.localdate()},
        },
        title="Name a stand-in",
        intro="On these days the stand-in holds the role too. Their signatures name both people.",
        back=back,
    )


@project_page
def end_stand_in(request: ProjectRequest, pk: int) -> HttpResponse:
    stand_in = get_object_or_404(request.project.stand_ins, pk=pk)
    back = reverse("members", args=[request.project.key]) + "#stand-ins"

    def save(reason: str) -> Done:
        stand_ins.end_stand_in(request.user, stand_in, reason)
        return Done(back, "Ended.")

    return form_page(
        request,
        ReasonForm,
        save,
        require=lambda: stand_ins.require_may_end(request.user, stand_in),
        title="End the stand-in now",
        intro=f"{stand_in}. Signatures already given stand.",
        button="End",
        back=back,
    )
