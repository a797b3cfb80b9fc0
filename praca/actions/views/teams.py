from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from praca.actions.forms import TeamForm
from praca.common.orm.related import with_related
from praca.journal.models import Entry
from praca.problems.services.teams import TEAM_KEEPERS, add_team, edit_team
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.web.pages import Done, form_page


@project_page
def teams(request: ProjectRequest) -> HttpResponse:
    context = {
        "teams": with_related(request.project.teams.all(), "lead", "memberships__user"),
        "keeps": request.roles & TEAM_KEEPERS,
    }
    return render(request, "actions/teams.html", context)


@project_page
def team_form(request: ProjectRequest, pk: int | None = None) -> HttpResponse:
    require_role(request.roles, TEAM_KEEPERS)
    team = get_object_or_404(request.project.teams, pk=pk) if pk is not None else None
    back = reverse("teams", args=[request.project.key])

    def save(**values: Any) -> Done:
        if team:
            edit_team(request.user, team, **values)
        else:
            add_team(request.user, request.project, **values)
        return Done(back, "Saved.")

    return form_page(
        request,
        TeamForm,
        save,
        record=team,
        form_options={"instance": team},
        title=f"Edit {team}" if team else "Add a team",
        entries=team and Entry.objects.about(team),
        back=back,
    )
