"""The routes that list reports."""

from typing import Any

from django.core.exceptions import ValidationError
from django.urls import path, re_path
from django_filters.utils import translate_validation
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter
from rest_framework.serializers import CharField, IntegerField, Serializer

from praca.accounts.identity import signed_in
from praca.common.concealing import screen
from praca.common.orm.related import read_related_of
from praca.lists.filters import GivenFilter, ProblemFilter
from praca.lists.groups import GROUPINGS, groupings_for, groups_of
from praca.lists.pages import Reports
from praca.problems import selectors
from praca.problems.api import serializers
from praca.problems.api.problems import BaseProblemViewSet
from praca.problems.models import Problem
from praca.problems.restricted import without_restricted
from praca.projects.selectors import visible_ids
from praca.projects.viewsets import IN_PROJECT, InProjectViewSet


def _found(request: Request, projects: list[int]) -> GivenFilter:
    every = Problem.objects.submitted().filter(project__in=projects)
    problems = without_restricted(every, signed_in(request))
    found = GivenFilter(request.query_params, problems, request=request)
    if not found.is_valid():
        raise translate_validation(found.errors)
    return found


def _filtered(request: Request, projects: list[int]) -> Reports:
    found = _found(request, projects)
    return Reports(found.qs, None if found.narrows() or screen() else projects)


class AllProblemViewSet(InProjectViewSet):
    serializer_class = serializers.ListedProblemSerializer
    filterset_class = ProblemFilter
    queryset = Problem.objects.none()

    @extend_schema(
        operation_id="problems_in_all_projects", parameters=[OpenApiParameter("item", exclude=True)]
    )
    def list(self, request: Request) -> Response:
        """The reports of all your projects, in brief."""

        def shown(page: list[Problem]) -> Any:
            read_related_of(page, "project", "item", "assignee")
            return self.get_serializer(page, many=True).data

        reports = _filtered(request, visible_ids(self.user))
        return self.show_list(reports, self.serializer_class, shown)


class ProblemViewSet(BaseProblemViewSet):
    filterset_class = ProblemFilter

    def list(self, request: Request, **kwargs: Any) -> Response:
        def shown(page: list[Problem]) -> Any:
            return self.get_serializer(selectors.page_in_full(page), many=True).data

        return self.show_list(_filtered(request, [self.project.pk]), self.serializer_class, shown)


class ProblemGroupSerializer(Serializer):
    name = CharField()
    count = IntegerField()


class ProblemGroupsSerializer(Serializer):
    groups = ProblemGroupSerializer(many=True)


class ProblemCountViewSet(InProjectViewSet):
    filterset_class = ProblemFilter
    queryset = Problem.objects.none()

    @extend_schema(
        operation_id="count_problems",
        filters=True,
        parameters=[
            OpenApiParameter(
                "group",
                str,
                description=f"One of {', '.join(GROUPINGS)}, or `extra_fields.KEY` for a choice. "
                "By state if left out.",
            )
        ],
        responses=ProblemGroupsSerializer,
    )
    def retrieve(self, request: Request, **kwargs: Any) -> Response:
        """How many reports each group holds, under the list's filters."""
        found = _found(request, [self.project.pk])
        offered = groupings_for(self.project, found.extras)
        if not (by := offered.get(request.query_params.get("group") or "state")):
            raise ValidationError({"group": f"Choose one of: {', '.join(offered)}."})
        return Response(ProblemGroupsSerializer({"groups": groups_of(found.qs, by)}).data)


router = SimpleRouter()
router.register(f"{IN_PROJECT}/problems", ProblemViewSet, "api-problems")

urlpatterns = [
    path("problems/", AllProblemViewSet.as_view({"get": "list"}), name="api-all-problems"),
    re_path(
        f"^{IN_PROJECT}/problem-counts/$",
        ProblemCountViewSet.as_view({"get": "retrieve"}),
        name="api-problem-counts",
    ),
    *router.urls,
]
