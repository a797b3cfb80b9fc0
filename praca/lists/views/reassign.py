"""The page that reassigns the reports ticked on the list."""

import re
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize

from praca.lists import services
from praca.lists.forms import ReassignForm
from praca.lists.models import list_url
from praca.problems.models import Problem
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest
from praca.projects.roles import CONTRIBUTORS
from praca.tracing.scope import Scope
from praca.web.pages import Done, form_page

_TICK = re.compile(r"([0-9]{1,18})\.([0-9]{1,9})")


@dataclass
class Row:
    problem: Problem
    seen: int
    ticked: bool
    refusal: str = ""


def _versions(ticks: list[str]) -> dict[int, int]:
    return {int(tick[1]): int(tick[2]) for tick in map(_TICK.fullmatch, ticks) if tick}


def reassign(request: ProjectRequest) -> HttpResponse:
    """The address holds what was ticked on the list; the form, what is still ticked."""
    project = getattr(request, "project", None)
    if project:
        require_role(request.roles, CONTRIBUTORS)
    back = f"{list_url(project)}?{request.GET.get('list', '')}".removesuffix("?")
    listed = _versions(request.GET.getlist("report"))
    if not 1 <= len(listed) <= services.MOST_REASSIGNED:
        messages.error(request, f"Tick from 1 to {services.MOST_REASSIGNED} reports first.")
        return redirect(back)
    ticked = _versions(request.POST.getlist("report")) if request.method == "POST" else listed
    problems = Scope(request.user, project).reports.filter(pk__in=listed)
    rows = [
        Row(problem, ticked.get(problem.pk, listed[problem.pk]), problem.pk in ticked)
        for problem in problems.select_related("assignee").order_by("project__key", "sequence")
    ]

    def save(**values: Any) -> Done:
        seen = {row.problem: row.seen for row in rows if row.ticked}
        if len(seen) < len(ticked):
            raise ValidationError("A ticked report is no longer open to you. Check those below.")
        try:
            done = services.reassign(request.user, seen, **values)
        except services.NotReassigned as refusal:
            _mark(rows, refusal)
            raise
        return Done(back, f"Reassigned {len(done)} report{pluralize(len(done))}.")

    projects = {row.problem.project for row in rows}
    people = {person for each in projects for person in each.people(CONTRIBUTORS)}
    return form_page(
        request,
        ReassignForm,
        save,
        form_options={"people": sorted(people, key=lambda person: str(person).casefold())},
        template="lists/reassign.html",
        title="Reassign reports",
        about="Reports",
        button="Reassign",
        back=back,
        rows=rows,
    )


def _mark(rows: list[Row], refusal: services.NotReassigned) -> None:
    why = {each.field: each.message for each in refusal.missing}
    for row in rows:
        row.refusal = why.get(row.problem.number, "")
        if row.problem.pk in refusal.stale:
            # The page now shows the change and says so: sending it again overrides it knowingly.
            row.seen = row.problem.version
