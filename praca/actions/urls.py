from django.urls import path

from praca.actions.exports import ACTIONS
from praca.actions.views import editing, register, teams
from praca.exports.urls import list_url
from praca.problems.action_permissions import STEP_OF

urlpatterns = [
    path("actions/", register.actions, name="actions"),
    *(
        path(f"actions/<int:pk>/{verb}/", editing.change, {"verb": verb}, name=f"action_{verb}")
        for verb in STEP_OF
    ),
    path("problems/<slug:number>/add-action/", editing.add_to_report, name="add_other_action"),
    path("board/<int:number>/raise-action/", editing.raise_at_meeting, name="raise_action"),
    path("teams/", teams.teams, name="teams"),
    path("teams/new/", teams.team_form, name="new_team"),
    path("teams/<int:pk>/", teams.team_form, name="edit_team"),
    list_url(ACTIONS),
]
