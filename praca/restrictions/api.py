from typing import Any

from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from django.urls import re_path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from praca.accounts.api.fields import UsernameField
from praca.problems.models import Problem
from praca.problems.selectors import drafts_of, problem_for
from praca.projects.roles import REPORTERS
from praca.projects.viewsets import IN_PROJECT, IN_REPORT, InProjectRecordViewSet, InProjectViewSet
from praca.restrictions import selectors, services
from praca.restrictions.models import AccessGroup
from praca.restrictions.permissions import FOUNDERS
from praca.web.api.input import InputSerializer, RecordSerializer
from praca.web.api.viewsets import DIGITS


class AccessGroupSerializer(RecordSerializer):
    members = serializers.ListField(child=UsernameField(), required=False, max_length=1000)

    class Meta:
        model = AccessGroup
        fields = ("id", *AccessGroup.FIELDS, "members")


class AccessGroupViewSet(InProjectRecordViewSet):
    """The groups to which a report can be restricted."""

    serializer_class = AccessGroupSerializer
    queryset = AccessGroup.objects.none()
    lookup_value_regex = DIGITS
    write_roles = FOUNDERS

    def get_queryset(self) -> Any:
        return selectors.groups_in_full(self.project)

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show(services.add_group(self.user, self.project, **self.values()), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        row = self.get_object()
        return self.show(services.edit_group(self.user, row, self.seen, **self.values(row)))


class RestrictedReportSerializer(serializers.Serializer):
    number = serializers.CharField()
    state = serializers.CharField()
    group = serializers.CharField()
    title = serializers.CharField(help_text="“Restricted report”, unless you are in the group.")


class RestrictedReportViewSet(InProjectViewSet):
    serializer_class = RestrictedReportSerializer
    filter_backends = ()

    def list(self, request: Request, **kwargs: Any) -> Response:
        """Every restricted report, with those that other lists leave out for you."""
        rows = selectors.restricted_reports(self.user, self.project)
        return self.show_list([each._asdict() for each in rows], RestrictedReportSerializer)


class RestrictionSerializer(InputSerializer):
    group = serializers.CharField(allow_null=True, help_text="Its name. Null for no restriction.")
    reason = serializers.CharField(
        write_only=True, required=False, help_text="Needed to lift or change a restriction."
    )


class RestrictionViewSet(InProjectViewSet):
    serializer_class = RestrictionSerializer
    write_roles = REPORTERS

    def _report(self) -> Problem:
        return problem_for(self.user, self.project, self.kwargs["problem"])

    def retrieve(self, request: Request, **kwargs: Any) -> Response:
        """The group to which it is restricted."""
        report = self._report()
        group = selectors.group_of(report) if report.number else selectors.group_of_draft(report)
        return Response({"group": group.name if group else None})

    @extend_schema(responses=RestrictionSerializer)
    def restrict(self, request: Request, **kwargs: Any) -> Response:
        """Restrict it, move it to another group, or lift its restriction."""
        report, values = self._report(), self.values()
        if (name := values["group"]) is not None:
            values["group"] = self.project.access_groups.filter(name__iexact=name).first()
            if values["group"] is None:
                raise ValidationError({"group": f"{self.project} has no group “{name}”."})
        services.restrict(self.user, report, **values)
        return self.retrieve(request)


class DraftRestrictionViewSet(RestrictionViewSet):
    def _report(self) -> Problem:
        return get_object_or_404(drafts_of(self.user, self.project), pk=self.kwargs["pk"])


router = SimpleRouter()
router.register(f"{IN_PROJECT}/access-groups", AccessGroupViewSet, "api-access-groups")
router.register(f"{IN_PROJECT}/restricted-reports", RestrictedReportViewSet, "api-restricted")

_METHODS: dict[str, Any] = {"get": "retrieve", "post": "restrict"}
urlpatterns = [
    re_path(
        f"^{IN_REPORT}/restriction/$", RestrictionViewSet.as_view(_METHODS), name="api-restriction"
    ),
    re_path(
        f"^{IN_PROJECT}/drafts/(?P<pk>{DIGITS})/restriction/$",
        DraftRestrictionViewSet.as_view(_METHODS),
        name="api-draft-restriction",
    ),
    *router.urls,
]
