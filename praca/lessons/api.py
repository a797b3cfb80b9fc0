from typing import Any

import django_filters
from django.urls import re_path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from praca.codes.api_fields import DefectCodeField
from praca.common.search import LONGEST_QUERY
from praca.lessons import services
from praca.lessons.matching import lessons_for
from praca.lessons.models import Audience, Lesson, LessonQuerySet
from praca.lessons.selectors import holding, in_full, library
from praca.problems.api.serializers import ProblemNumber
from praca.problems.selectors import problem_for
from praca.projects.api_fields import ItemKeyField
from praca.projects.roles import SIGNERS
from praca.projects.viewsets import (
    IN_PROJECT,
    IN_REPORT,
    InProjectReadViewSet,
    InProjectRecordViewSet,
    InProjectViewSet,
)
from praca.web.api.input import ReasonInputSerializer, RecordSerializer, SignedInputSerializer
from praca.web.api.output import WithSignatures
from praca.web.api.viewsets import DIGITS

_MOST = 1000


class _Texts(RecordSerializer):
    items = serializers.ListField(child=ItemKeyField(), required=False, max_length=_MOST)
    codes = serializers.ListField(child=DefectCodeField(), required=False, max_length=_MOST)

    class Meta:
        model = Lesson
        fields: tuple[str, ...] = (*Lesson.FIELDS, "items", "codes")


class PublishedLessonSerializer(_Texts):
    number = serializers.CharField(read_only=True)
    project = serializers.CharField(source="project.key", read_only=True)
    marking = serializers.CharField(source="project.marking", read_only=True)

    class Meta(_Texts.Meta):
        read_only_fields: tuple[str, ...] = ("audience",)
        fields = ("id", "number", "project", "marking", *_Texts.Meta.fields, "audience")


class LessonSerializer(WithSignatures, PublishedLessonSerializer):
    problem = ProblemNumber(read_only=True)

    class Meta(_Texts.Meta):
        read_only_fields = ("audience", "state")
        fields = (*PublishedLessonSerializer.Meta.fields, "problem", "state", "signatures")


class LessonInputSerializer(_Texts):
    problem = ProblemNumber()

    class Meta(_Texts.Meta):
        fields = ("problem", *_Texts.Meta.fields)


class PublishInputSerializer(SignedInputSerializer):
    audience = serializers.ChoiceField(Audience.choices)


class OfferSerializer(serializers.Serializer):
    lesson = PublishedLessonSerializer()
    why = serializers.CharField()


class LessonFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(
        method="by_words", label="Number, part number or words", max_length=LONGEST_QUERY
    )

    def by_words(self, lessons: LessonQuerySet, name: str, words: str) -> LessonQuerySet:
        return holding(lessons, words)


class LibraryViewSet(InProjectReadViewSet):
    """The published lessons of your projects, and those published to the whole site."""

    serializer_class = PublishedLessonSerializer
    filterset_class = LessonFilter
    queryset = Lesson.objects.none()
    lookup_value_regex = DIGITS

    def get_queryset(self) -> Any:
        return in_full(library(self.user).published())


class LessonViewSet(InProjectRecordViewSet):
    serializer_class = LessonSerializer
    filterset_class = LessonFilter
    queryset = Lesson.objects.none()
    lookup_value_regex = DIGITS
    write_roles = SIGNERS
    versioned = ("partial_update", "publish", "withdraw")
    signed = ("publish",)

    def get_queryset(self) -> Any:
        return in_full(self.project.lessons.all())

    @extend_schema(request=LessonInputSerializer)
    def create(self, request: Request, **kwargs: Any) -> Response:
        """Write a draft."""
        values = self.values(body=LessonInputSerializer)
        return self.show(services.write_lesson(self.user, **values), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        row = self.get_object()
        return self.show(services.edit_lesson(self.user, row, self.seen, **self.values(row)))

    @extend_schema(request=PublishInputSerializer)
    @action(["POST"], detail=True)
    def publish(self, request: Request, **kwargs: Any) -> Response:
        """S&MA signs it out to the project, or to the whole site."""
        row, seen, values = self.get_object(), self.seen, self.values(body=PublishInputSerializer)
        return self.show(services.publish_lesson(self.user, row, seen, **values))

    @extend_schema(request=ReasonInputSerializer)
    @action(["POST"], detail=True)
    def withdraw(self, request: Request, **kwargs: Any) -> Response:
        row, seen, values = self.get_object(), self.seen, self.values(body=ReasonInputSerializer)
        return self.show(services.withdraw_lesson(self.user, row, seen, **values))


class OfferViewSet(InProjectViewSet):
    serializer_class = OfferSerializer
    filter_backends = ()

    def list(self, request: Request, problem: str, **kwargs: Any) -> Response:
        """The published lessons that apply to this report, best first."""
        offers = lessons_for(self.user, problem_for(self.user, self.project, problem))
        return self.show_list(offers, OfferSerializer)


router = SimpleRouter()
router.register("published-lessons", LibraryViewSet, "api-library")
router.register(f"{IN_PROJECT}/lessons", LessonViewSet, "api-lessons")

urlpatterns = [
    re_path(
        f"^{IN_REPORT}/suggested-lessons/$",
        OfferViewSet.as_view({"get": "list"}),
        name="api-suggested-lessons",
    ),
    *router.urls,
]
