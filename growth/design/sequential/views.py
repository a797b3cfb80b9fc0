"""A campaign's sequential tests, and the page of each."""

import base64
from typing import Any

from django.core.cache import caches
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from growth import selectors
from growth.calculators.design.sequential import PLAN, chart
from growth.calculators.fields import read_object
from growth.calculators.outputs import shown
from growth.calculators.registry import CALCULATORS
from growth.design.sequential import services
from growth.design.sequential.forms import SequentialTestForm
from growth.design.sequential.models import SequentialTest
from growth.design.sequential.progress import progress
from growth.drawing.plots import Picture
from growth.ledger.records import read_records
from growth.models import Campaign, Decision
from growth.views.calculators import with_inline_plots
from praca.common.idempotency import digest
from praca.journal.models import Entry
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import CONTRIBUTORS
from praca.web.pages import Done, form_page


def _tests(request: ProjectRequest) -> QuerySet[SequentialTest]:
    tests = SequentialTest.objects.visible_to(request.user).filter(project=request.project)
    return tests.select_related("project", "campaign")


def _drawn(plot: Picture) -> tuple[Picture, Any]:
    """In the page itself, so that a chart is never older or newer than its decision."""
    key = f"sequential-{digest(repr(plot))}"
    return plot, caches["charts"].get_or_set(key, lambda: base64.b64encode(plot.svg()).decode())


def _cards(campaign: Campaign, tests: list[SequentialTest], whole: bool) -> list[dict[str, Any]]:
    if not tests:
        return []
    records, cards = read_records(campaign.pk), []
    changes = Entry.objects.filter(
        subject_type=SequentialTest._meta.label_lower,
        subject_id__in=[test.pk for test in tests],
        action=services.CHANGED_UNDER_WAY,
    )
    for test in tests:
        card: dict[str, Any] = {"test": test, **progress(test, records)}
        card["changes"] = [entry for entry in changes if entry.subject_id == test.pk]
        if (answer := card["answer"]) and (whole or not test.withdrawn):
            calculator = CALCULATORS[test.calculator]
            values = read_object(calculator.fields, card["input"], "")
            plots = calculator.plots(values, answer) if whole else [chart(values, answer)]
            card |= {"plots": [_drawn(plot) for plot in plots], "shown": shown(PLAN, answer)}
        cards.append(card)
    return cards


def _page(
    request: ProjectRequest, campaign: Campaign, tests: list[SequentialTest], whole: bool
) -> HttpResponse:
    """The page; or, when it asks for itself, just its figures, and only if they have moved."""
    refreshing = "HX-Request" in request.headers
    waiting = list(campaign.change_requests.filter(decision=Decision.PENDING))
    marks = [(each.pk, each.version) for each in (*tests, *waiting)]
    seen = digest(campaign.revision, marks)[:16]
    if refreshing and request.headers.get("X-Seen") == seen:
        return HttpResponse(status=204)
    context = {
        "campaign": campaign,
        "tab": "sequential",
        "seen": seen,
        "waiting": waiting,
        "whole": whole,
        "cards": _cards(campaign, tests, whole),
        "entries": Entry.objects.about(tests[0]) if whole else None,
    }
    return render(request, f"sequential/{'cards' if refreshing else 'tab'}.html", context)


@with_inline_plots
@project_page
def tab(request: ProjectRequest, key: str) -> HttpResponse:
    campaign = selectors.campaign_for(request.user, request.project, key)
    return _page(request, campaign, list(_tests(request).filter(campaign=campaign)), whole=False)


@with_inline_plots
@project_page
def one_test(request: ProjectRequest, pk: int) -> HttpResponse:
    test = get_object_or_404(_tests(request), pk=pk)
    return _page(request, test.campaign, [test], whole=True)


@project_page
def new_test(request: ProjectRequest, key: str) -> HttpResponse:
    campaign = selectors.campaign_for(request.user, request.project, key)
    require_role(request.roles, CONTRIBUTORS)

    def save(**values: Any) -> Done:
        test = services.plan_test(request.user, campaign, **values)
        return Done(test.get_absolute_url(), "The test is planned.")

    return form_page(
        request,
        SequentialTestForm,
        save,
        title="Plan a sequential test",
        about=campaign.name,
        intro="Agree the levels and risks before the first run. They hold only if chosen blind.",
        back=reverse("sequential_tests", args=[request.project.key, campaign.key]),
    )


@project_page
def edit_test(request: ProjectRequest, pk: int) -> HttpResponse:
    test = get_object_or_404(_tests(request), pk=pk)
    require_role(request.roles, CONTRIBUTORS)

    def save(**values: Any) -> Done:
        services.edit_test(request.user, test, **values)
        return Done(test.get_absolute_url(), "The plan is saved.")

    return form_page(
        request,
        SequentialTestForm,
        save,
        record=test,
        form_options={"instance": test},
        title=f"Edit {test}",
        intro="Moving the lines after a run voids the risks, and is shown beside the decision.",
        back=test.get_absolute_url(),
    )
