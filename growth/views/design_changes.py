from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone

from growth import services
from growth.forms.campaigns import DesignChangeForm, NewDesignChangeForm
from growth.models import ChangeRequest
from growth.services.approval import require_in_use
from growth.views.campaigns import editable_campaign
from growth.views.changes import saved_or_waiting
from praca.projects.decorators import ProjectRequest, project_page
from praca.web.forms import ReasonForm
from praca.web.pages import Done, form_page


@project_page
def new_design_change(request: ProjectRequest, key: str) -> HttpResponse:
    campaign = editable_campaign(request, key)

    def save(**values: Any) -> Done:
        made = services.record_design_change(request.user, campaign, **values)
        return saved_or_waiting(campaign, made if isinstance(made, ChangeRequest) else None)

    return form_page(
        request,
        NewDesignChangeForm,
        save,
        require=lambda: require_in_use(campaign),
        form_options={"initial": {"date": timezone.localdate()}},
        title="Record a design change",
        intro="For a block upgrade, not for the fix of a report. Record it once, in the lowest "
        "campaign that it touches: those above follow. It lowers reliability at once, and only "
        "S&MA’s signature can lessen or withdraw it.",
        about=campaign,
        button="Record it",
        back=campaign.get_absolute_url(),
    )


@project_page
def change_design_change(
    request: ProjectRequest, key: str, pk: int, withdrawing: bool
) -> HttpResponse:
    campaign = editable_campaign(request, key)
    row = get_object_or_404(campaign.design_changes, pk=pk)
    service: Any = services.withdraw_design_change if withdrawing else services.edit_design_change

    def save(**values: Any) -> Done:
        return saved_or_waiting(campaign, service(request.user, row, **values))

    return form_page(
        request,
        ReasonForm if withdrawing else DesignChangeForm,
        save,
        record=campaign,
        require=lambda: require_in_use(campaign),
        form_options={} if withdrawing else {"instance": row},
        title=f"{'Withdraw' if withdrawing else 'Correct'} the design change of {row.date}",
        about=campaign,
        button="Ask S&MA" if withdrawing else "Save",
        back=campaign.get_absolute_url(),
    )
