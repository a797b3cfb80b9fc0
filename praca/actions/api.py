"""The action register, and teams."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import re_path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from praca.accounts.api.fields import UsernameField
from praca.actions.exports import ACTIONS
from praca.actions.filters import STATUSES, ActionFilter
from praca.actions.selectors import in_full, register
from praca.common.orm.related import with_related
from praca.exports.api import list_route
from praca.problems.api.actions import BaseActionViewSet
from praca.problems.api.serializers import ActionSerializer, NewActionSerializer, ProblemNumber
from praca.problems.models import ActionTeam, CorrectiveAction
from praca.problems.services.actions import raise_action
from praca.problems.services.teams import TEAM_KEEPERS, add_team, edit_team
from praca.projects.roles import CONTRIBUTORS
from praca.projects.viewsets import IN_PROJECT, InProjectRecordViewSet, InProjectViewSet
from praca.web.api.input import RecordSerializer
from praca.web.api.viewsets import DIGITS


class RegisteredActionSerializer(ActionSerializer):
    project = serializers.CharField(source="project.key", read_only=True)
    problem = ProblemNumber(read_only=True, allow_null=True)
    meeting = serializers.IntegerField(source="meeting.number", read_only=True, allow_null=True)
    status = serializers.ChoiceField([name for name in STATUSES if name != "any"], read_only=True)
    slip_days = serializers.IntegerField(read_only=True, help_text="From its first due date.")

    class Meta(ActionSerializer.Meta):
        fields = (
            "project",
            "problem",
            "meeting",
            *ActionSerializer.Meta.fields,
            "status",
            "slip_days",
        )


class RaisedActionSerializer(NewActionSerializer):
    problem = ProblemNumber(required=False, allow_null=True)

    class Meta(NewActionSerializer.Meta):
        fields = ("problem", *NewActionSerializer.Meta.fields)


class _Register(InProjectViewSet):
    serializer_class = RegisteredActionSerializer
    filterset_class = ActionFilter
    queryset = CorrectiveAction.objects.none()

    def get_queryset(self) -> Any:
        return in_full(register(self.user, getattr(self, "project", None)))


class RegisterViewSet(_Register, BaseActionViewSet):
    """The project's actions of every type. The ETag of each is its report's, or its meeting's."""


class AllActionViewSet(_Register):
    @extend_schema(operation_id="all_actions_list")
    def list(self, request: Request) -> Response:
        """The actions of all your projects."""
        return self.show_list(self.filter_queryset(self.get_queryset()), self.serializer_class)


class MeetingActionViewSet(_Register):
    write_roles = CONTRIBUTORS

    def version_of(self, row: Any) -> int:
        return int(row.subject.version)

    @extend_schema(request=RaisedActionSerializer)
    def create(self, request: Request, number: str, **kwargs: Any) -> Response:
        """Raise an action at a meeting. It is a follow-up unless `type` says otherwise."""
        meeting = get_object_or_404(self.project.meetings, number=number)
        values = self.values(body=RaisedActionSerializer)
        return self.show(raise_action(self.user, meeting, **values), 201)


class TeamSerializer(RecordSerializer):
    lead = UsernameField()
    members = serializers.ListField(child=UsernameField(), required=False, max_length=1000)

    class Meta:
        model = ActionTeam
        fields = ("id", *ActionTeam.FIELDS, "members")


class TeamViewSet(InProjectRecordViewSet):
    serializer_class = TeamSerializer
    queryset = ActionTeam.objects.none()
    lookup_value_regex = DIGITS
    write_roles = TEAM_KEEPERS

    def get_queryset(self) -> Any:
        return with_related(self.project.teams.all(), "lead", "memberships__user")

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show(add_team(self.user, self.project, **self.values()), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        row = self.get_object()
        return self.show(edit_team(self.user, row, self.seen, **self.values(row)))


router = SimpleRouter()
router.register("actions", AllActionViewSet, "api-all-actions")
router.register(f"{IN_PROJECT}/actions", RegisterViewSet, "api-register")
router.register(f"{IN_PROJECT}/teams", TeamViewSet, "api-teams")

urlpatterns = [
    re_path(
        f"^{IN_PROJECT}/meetings/(?P<number>{DIGITS})/actions/$",
        MeetingActionViewSet.as_view({"post": "create"}),
        name="api-meeting-actions",
    ),
    list_route(ACTIONS),
    list_route(ACTIONS, under=""),
    *router.urls,
]
