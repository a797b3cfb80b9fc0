from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.db.models.functions import Upper
from django.urls import path, re_path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from praca.accounts.api.fields import UsernameField
from praca.lists import services
from praca.lists.models import SavedFilter
from praca.problems.models import Problem
from praca.projects.roles import CONTRIBUTORS
from praca.projects.viewsets import IN_PROJECT, InProjectReadViewSet, InProjectViewSet
from praca.tracing.scope import Scope
from praca.web.api.input import InputSerializer, RecordSerializer
from praca.web.api.viewsets import DIGITS


class SavedFilterSerializer(RecordSerializer):
    owner = UsernameField(read_only=True)

    class Meta:
        model = SavedFilter
        fields = ("id", *SavedFilter.FIELDS, "owner")


class SavedFilterViewSet(InProjectReadViewSet):
    """Your own saved filters of a report list, and those shared with its project."""

    serializer_class = SavedFilterSerializer
    queryset = SavedFilter.objects.none()
    lookup_value_regex = DIGITS
    versioned = ()

    def get_queryset(self) -> QuerySet[SavedFilter]:
        return SavedFilter.objects.offered(self.user, getattr(self, "project", None))

    def create(self, request: Request, **kwargs: Any) -> Response:
        project = getattr(self, "project", None)
        return self.show(services.save_filter(self.user, project, **self.values()), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        saved = self.get_object()
        return self.show(services.edit_filter(self.user, saved, **self.values(saved)))

    def destroy(self, request: Request, **kwargs: Any) -> Response:
        services.delete_filter(self.user, self.get_object())
        return Response(status=204)


class ReassignInputSerializer(InputSerializer):
    problems = serializers.ListField(
        child=serializers.CharField(max_length=40),
        min_length=1,
        max_length=services.MOST_REASSIGNED,
        help_text="Their numbers.",
    )
    versions = serializers.DictField(
        child=serializers.IntegerField(min_value=1, max_value=10**9),
        required=False,
        help_text="By number, the version in the ETag that you read. One left out is not checked.",
    )
    assignee = UsernameField(required=False, allow_null=True, help_text="null clears it.")
    due_date = serializers.DateField(required=False, allow_null=True, help_text="null clears it.")


class ReassignedSerializer(serializers.ModelSerializer):
    assignee = UsernameField(allow_null=True)

    class Meta:
        model = Problem
        fields = ("number", "assignee", "due_date", "version")


class ReassignmentSerializer(serializers.Serializer):
    problems = ReassignedSerializer(many=True)


class ReassignViewSet(InProjectViewSet):
    serializer_class = ReassignInputSerializer
    write_roles = CONTRIBUTORS

    @extend_schema(responses=ReassignmentSerializer)
    def reassign(self, request: Request, **kwargs: Any) -> Response:
        """Give reports one assignee, due date or both. If any refuses, none changes."""
        values = self.values()
        seen = self._seen(values.pop("problems"), values.pop("versions", {}))
        done = services.reassign(self.user, seen, **values)
        return Response(ReassignmentSerializer({"problems": done}).data)

    def _seen(self, numbers: list[str], versions: dict[str, int]) -> dict[Problem, int | None]:
        wanted = dict.fromkeys(number.upper() for number in numbers)
        versions = {number.upper(): version for number, version in versions.items()}
        if versions.keys() - wanted.keys():
            raise ValidationError({"versions": "This names a report that is not in `problems`."})
        project = getattr(self, "project", None)
        reports = Scope(self.user, project).reports.annotate(key=Upper("number"))
        found = {problem.key: problem for problem in reports.filter(key__in=list(wanted))}
        if unknown := [number for number in wanted if number not in found]:
            lacks = f"{project} has no" if project else "Your projects have no"
            faults = [f"{lacks} report “{number}”." for number in unknown]
            raise ValidationError({"problems": faults})
        return {found[number]: versions.get(number) for number in wanted}


class SiteReassignViewSet(ReassignViewSet):
    @extend_schema(operation_id="reassign_in_all_projects", responses=ReassignmentSerializer)
    def reassign(self, request: Request, **kwargs: Any) -> Response:
        """Reassign reports of any of your projects. If any refuses, none changes."""
        return super().reassign(request)


router = SimpleRouter()
router.register(f"{IN_PROJECT}/filters", SavedFilterViewSet, "api-filters")
router.register("all-projects/filters", SavedFilterViewSet, "api-site-filters")

reassign = ReassignViewSet.as_view({"post": "reassign"})

urlpatterns = [
    *router.urls,
    re_path(f"^{IN_PROJECT}/reassign/$", reassign, name="api-reassign"),
    path("reassign/", SiteReassignViewSet.as_view({"post": "reassign"}), name="api-site-reassign"),
]
