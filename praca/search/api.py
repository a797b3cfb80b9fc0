from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import path, re_path
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from praca.problems.models import Problem
from praca.projects.viewsets import IN_PROJECT, IN_REPORT, InProjectViewSet
from praca.search import selectors, serializers
from praca.search.codes import suggested_codes
from praca.search.similar import Similar, similar_to, similar_to_text
from praca.search.snippets import hits


class SearchViewSet(InProjectViewSet):
    serializer_class = serializers.SearchHitSerializer
    filter_backends = ()
    own_parameters = ("q", "project")
    listed_by = serializers.SearchColumns

    @extend_schema(parameters=[serializers.SearchParameters])
    def list(self, request: Request) -> Response:
        """The reports that hold every word, best first, in all your projects."""
        parameters = serializers.SearchParameters(
            data=selectors.without_nulls(request.query_params)
        )
        parameters.is_valid(raise_exception=True)
        query, project = (parameters.validated_data[name] for name in ("q", "project"))
        return self.show_list(
            selectors.search(self.user, query, project),
            self.listed_by,
            shown=lambda page: self.get_serializer(hits(page, query), many=True).data,
        )


class _AboutReport(InProjectViewSet):
    filter_backends = ()

    def similar(self) -> list[Similar]:
        problems = Problem.objects.visible_to(self.user).submitted().select_related("item")
        problem = get_object_or_404(problems, project=self.project, number=self.kwargs["problem"])
        return similar_to(self.user, problem)


class SimilarViewSet(_AboutReport):
    serializer_class = serializers.SimilarSerializer

    def list(self, request: Request, **kwargs: Any) -> Response:
        """Reports like this one, best first, in all your projects."""
        return self.show_list(self.similar(), self.serializer_class)


class SuggestedCodeViewSet(_AboutReport):
    serializer_class = serializers.SuggestedCodeSerializer

    def list(self, request: Request, **kwargs: Any) -> Response:
        """The defect codes of similar reports, best first."""
        return self.show_list(suggested_codes(self.project, self.similar()), self.serializer_class)


class TypedViewSet(InProjectViewSet):
    serializer_class = serializers.TypedReportInputSerializer
    harmless = ("compare",)

    @extend_schema(responses=serializers.SimilarToTypedSerializer)
    def compare(self, request: Request, **kwargs: Any) -> Response:
        """Reports like one that is not yet filed, and the codes they suggest. Nothing is saved."""
        similar = similar_to_text(self.user, **self.values())
        answer = {"similar": similar, "codes": suggested_codes(self.project, similar)}
        return Response(serializers.SimilarToTypedSerializer(answer).data)


_LIST: Any = {"get": "list"}

urlpatterns = [
    path("search/", SearchViewSet.as_view(_LIST), name="api-search"),
    re_path(
        f"^{IN_PROJECT}/similar/$", TypedViewSet.as_view({"post": "compare"}), name="api-typed"
    ),
    re_path(f"^{IN_REPORT}/similar/$", SimilarViewSet.as_view(_LIST), name="api-similar"),
    re_path(
        f"^{IN_REPORT}/suggested-codes/$",
        SuggestedCodeViewSet.as_view(_LIST),
        name="api-suggested-codes",
    ),
]
