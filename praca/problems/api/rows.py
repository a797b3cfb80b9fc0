"""A report's child rows. The ETag of each row is its report's."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from praca.problems import services
from praca.problems.api import serializers
from praca.problems.models import (
    Comment,
    DamageEffect,
    DefectivePart,
    Dissent,
    Problem,
)
from praca.problems.permissions import ReportPermissions
from praca.problems.selectors import problem_for
from praca.projects.roles import CONTRIBUTORS, EVERYONE
from praca.projects.viewsets import InProjectReadViewSet
from praca.web.api.input import InputSerializer, ReasonInputSerializer, reason_field
from praca.web.api.viewsets import DIGITS


class UnderReportViewSet(InProjectReadViewSet):
    lookup_value_regex = DIGITS
    write_roles = CONTRIBUTORS
    model: Any
    problem: Problem

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.problem = problem_for(self.user, self.project, kwargs["problem"])

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return self.model.objects.none()
        return self.model.objects.filter(problem=self.problem).select_related()

    def version_of(self, row: Any) -> int:
        return int(row.problem.version)


class _RowViewSet(UnderReportViewSet):
    versioned = ("create", "partial_update", "strike")

    def create(self, request: Request, **kwargs: Any) -> Response:
        ReportPermissions(self.problem, self.user, self.roles).require_role("edit_analysis")
        row = services.add_row(self.user, self.problem, self.seen, self.model, **self.values())
        return self.show(row, 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        row = self.get_object()
        return self.show(services.edit_row(self.user, row, self.seen, **self.values(row)))

    @extend_schema(request=ReasonInputSerializer)
    @action(["POST"], detail=True)
    def strike(self, request: Request, **kwargs: Any) -> Response:
        """Strike the row out. It stays, marked `removed`."""
        row, seen = self.get_object(), self.seen
        return self.show(
            services.remove_row(self.user, row, seen, **self.values(body=ReasonInputSerializer))
        )


class PartViewSet(_RowViewSet):
    model, serializer_class = DefectivePart, serializers.PartSerializer


class DamageEffectViewSet(_RowViewSet):
    model, serializer_class = DamageEffect, serializers.DamageEffectSerializer


class CommentViewSet(UnderReportViewSet):
    model, serializer_class = Comment, serializers.CommentSerializer
    open_to_reporters = ("create",)

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show(services.add_comment(self.user, self.problem, **self.values()), 201)


class AnswerInputSerializer(InputSerializer):
    answer = reason_field()


class DissentViewSet(UnderReportViewSet):
    model, serializer_class = Dissent, serializers.DissentSerializer
    write_roles = EVERYONE

    def get_queryset(self) -> Any:
        return super().get_queryset().select_related("problem", "author", "answered_by")

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show(services.record_dissent(self.user, self.problem, **self.values()), 201)

    @extend_schema(request=AnswerInputSerializer)
    @action(["POST"], detail=True)
    def answer(self, request: Request, **kwargs: Any) -> Response:
        row = self.get_object()
        return self.show(
            services.answer_dissent(self.user, row, **self.values(body=AnswerInputSerializer))
        )
