from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from growth.status import selectors, services
from growth.status.models import Constraint, Milestone
from growth.status.services.milestones import PLANNERS
from praca.problems.api.serializers import ProblemNumber
from praca.projects.api_fields import UnitSerialField
from praca.projects.models import Project
from praca.projects.roles import CONTRIBUTORS
from praca.projects.viewsets import InProjectReadViewSet, InProjectRecordViewSet
from praca.web.api.input import (
    NamedRecordField,
    ReasonInputSerializer,
    RecordSerializer,
    reason_field,
)
from praca.web.api.viewsets import DIGITS


class MilestoneSerializer(RecordSerializer):
    unit = UnitSerialField(required=False, allow_null=True)
    goals = serializers.DictField(
        child=serializers.FloatField(), required=False, help_text="By campaign key. Replaces all."
    )
    reason = reason_field(required=False)

    class Meta:
        model = Milestone
        fields = ("id", *Milestone.FIELDS, "reason")


class MilestoneViewSet(InProjectRecordViewSet):
    serializer_class = MilestoneSerializer
    queryset = Milestone.objects.none()
    lookup_value_regex = DIGITS
    write_roles = PLANNERS

    def get_queryset(self) -> QuerySet[Milestone]:
        return self.project.milestones.select_related("unit__item")

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show(services.add_milestone(self.user, self.project, **self.values()), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        row = self.get_object()
        return self.show(services.edit_milestone(self.user, row, self.seen, **self.values(row)))


class MilestoneName(NamedRecordField):
    named_by = "name"

    def find(self, project: Project, name: str) -> Milestone | None:
        return project.milestones.filter(name__iexact=name).first()


class ConstraintSerializer(RecordSerializer):
    problem = ProblemNumber()
    milestone = MilestoneName(help_text="By its name.")
    reason = reason_field(required=False)

    class Meta:
        model = Constraint
        fields = ("id", "problem", "milestone", "lifted", "reason")
        read_only_fields = ("lifted",)


class ConstraintViewSet(InProjectReadViewSet):
    serializer_class = ConstraintSerializer
    queryset = Constraint.objects.none()
    lookup_value_regex = DIGITS
    write_roles = CONTRIBUTORS

    def get_queryset(self) -> QuerySet[Constraint]:
        return selectors.constraints_for(self.user, self.project)

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show(services.mark_constraint(self.user, **self.values()), 201)

    @extend_schema(request=ReasonInputSerializer)
    @action(detail=True, methods=["post"])
    def lift(self, request: Request, **kwargs: Any) -> Response:
        """By S&MA."""
        values = self.values(body=ReasonInputSerializer)
        return self.show(services.lift_constraint(self.user, self.get_object(), **values))
