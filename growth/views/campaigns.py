from typing import Any

from csp.decorators import csp_update
from django.core.cache import caches
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from growth import forms, selectors, services
from growth.charts import track_svg
from growth.models import Campaign, ChangeRequest, Decision
from growth.views.changes import saved_or_waiting
from growth.views.panels import already_shown
from praca.journal.models import Entry
from praca.projects.access import require_role
from praca.projects.roles import CONTRIBUTORS
from praca.web.pages import Done, Visit, form_page, paged, project_page


@project_page
def campaigns(request: Visit) -> HttpResponse:
    return render(request, "growth/campaigns.html")


@project_page
def campaign(request: Visit, key: str) -> HttpResponse:
    """The page; or, when it asks for itself, just its figures, and only if they have moved."""
    refreshing = "HX-Request" in request.headers
    if refreshing:
        found = selectors.campaign_for(request.user, request.project, key)
        if already_shown(request, [found]):
            return HttpResponse(status=204)
    found = selectors.campaign_for(request.user, request.project, key, with_points=True)
    figures = selectors.figures(found)
    context = {
        "campaign": found,
        "figures": figures,
        "unassessed": [f for f in figures.get("open_faults", []) if f["default_severity"]],
        "seen": selectors.freshness([found]),
        "steps": paged(request, selectors.points(found)[::-1]),
        "scale": _scale(request),
        "waiting": found.change_requests.filter(decision=Decision.PENDING),
        "entries": Entry.objects.about(found),
    }
    return render(request, f"growth/{'figures' if refreshing else 'campaign'}.html", context)


def _scale(request: Visit) -> str:
    return "nines" if request.GET.get("scale") == "nines" else "linear"


# The chart's own styles are inline. It holds no script, and the rest of the policy still applies.
@csp_update({"style-src": ["'unsafe-inline'"]})
@project_page
def chart(request: Visit, key: str) -> HttpResponse:
    found = selectors.campaign_for(request.user, request.project, key, with_points=True)
    figures, scale = selectors.figures(found), _scale(request)
    if figures["reliability"] is None:
        return HttpResponse("The figure has not been computed yet.", "text/plain", status=404)

    def draw() -> bytes:
        targets = {name: figures[name] for name in ("goal", "confidence")}
        points = selectors.points(found)
        for point in points:
            # Without the project's key, labels fit between close failures.
            point["problem"] = point["problem"] and point["problem"].rpartition("-")[2]
        return track_svg(figures["start"], points, scale=scale, **targets)

    name = f"track-{found.pk}-{figures['computed_at'].timestamp()}-{scale}"
    return HttpResponse(caches["charts"].get_or_set(name, draw), "image/svg+xml")


@project_page
def new_campaign(request: Visit) -> HttpResponse:
    require_role(request.roles, CONTRIBUTORS)

    def save(**values: Any) -> Done:
        created = services.create_campaign(request.user, request.project, **values)
        return Done(created.get_absolute_url(), f"Created {created}.")

    return form_page(
        request,
        forms.NewCampaignForm,
        save,
        form_options={"initial": {"item": request.project.root_item}},
        title="Set up a campaign",
        intro="Give a judged input as a range where you are unsure. The figure then has a band, "
        "and the goal is judged on its lower bound.",
        button="Create",
        back=reverse("campaigns", args=[request.project.key]),
    )


def editable_campaign(request: Visit, key: str) -> Campaign:
    found = selectors.campaign_for(request.user, request.project, key)
    require_role(request.roles, CONTRIBUTORS)
    return found


@project_page
def edit_campaign(request: Visit, key: str) -> HttpResponse:
    found = editable_campaign(request, key)

    def save(**values: Any) -> Done:
        return saved_or_waiting(found, services.edit_campaign(request.user, found, **values))

    return form_page(
        request,
        forms.CampaignForm,
        save,
        record=found,
        form_options={"instance": found},
        title="Edit the campaign",
        about=found,
        back=found.get_absolute_url(),
    )


@project_page
def test_type_form(request: Visit, key: str, pk: int | None = None) -> HttpResponse:
    found = editable_campaign(request, key)
    test_type = None if pk is None else get_object_or_404(found.test_types, pk=pk)

    def save(**values: Any) -> Done:
        if test_type:
            change = services.edit_test_type(request.user, test_type, **values)
            return saved_or_waiting(found, change)
        added = services.add_test_type(request.user, found, **values)
        return saved_or_waiting(found, added if isinstance(added, ChangeRequest) else None)

    return form_page(
        request,
        forms.TestTypeForm,
        save,
        record=test_type and found,
        form_options={"instance": test_type},
        title="Edit the test type" if test_type else "Add a test type",
        about=found,
        back=found.get_absolute_url(),
    )
