from typing import Any

import django_filters
from django.conf import settings
from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from praca.accounts.models import User
from praca.common.errors import Forbidden
from praca.notices import serializers, services
from praca.notices.mail.health import report_for
from praca.notices.models import Mailbox, Notice, NoticeKind
from praca.notices.watchers import watchers_of
from praca.problems.models import Problem
from praca.problems.selectors import problem_for
from praca.projects.viewsets import IN_REPORT, InProjectReadViewSet, InProjectViewSet
from praca.web.api.viewsets import DIGITS


class NoticeFilter(django_filters.FilterSet):
    unread = django_filters.TypedChoiceFilter(
        field_name="read_at",
        lookup_expr="isnull",
        choices=[("true", "Unread"), ("false", "Read")],
        coerce=lambda word: word == "true",
    )
    kind = django_filters.ChoiceFilter(choices=NoticeKind.choices)
    project = django_filters.CharFilter(field_name="project__key", lookup_expr="iexact")


class NoticeViewSet(InProjectReadViewSet):
    """Your own notices, newest first."""

    serializer_class = serializers.NoticeSerializer
    filterset_class = NoticeFilter
    lookup_value_regex = DIGITS

    def get_queryset(self) -> QuerySet[Notice]:
        if getattr(self, "swagger_fake_view", False):
            return Notice.objects.none()
        return Notice.objects.visible_to(self.user).select_related("project")

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def read(self, request: Request, **kwargs: Any) -> Response:
        """Mark it read."""
        notice = self.get_object()
        services.mark_read(self.user, notice)
        return self.show(notice)

    @extend_schema(
        request=serializers.ReadAllInputSerializer, responses=serializers.MarkedSerializer
    )
    @action(["POST"], detail=False, url_path="read-all")
    def read_all(self, request: Request) -> Response:
        """Mark them all read."""
        values = self.values(body=serializers.ReadAllInputSerializer)
        return Response({"marked": services.mark_all_read(self.user, **values)})


class MailChoiceViewSet(InProjectViewSet):
    serializer_class = serializers.MailChoiceSerializer

    def _choice(self) -> dict[str, Any]:
        delivery = Mailbox.of(self.user).delivery
        return {"delivery": delivery, "email": self.user.email, "mail_on": settings.MAIL_ON}

    def retrieve(self, request: Request) -> Response:
        """How you get your mail, and at what address."""
        return Response(self._choice())

    def choose(self, request: Request) -> Response:
        """Choose each notice at once, a daily digest, or no mail."""
        if values := self.values(self._choice()):
            services.choose_delivery(self.user, **values)
        return self.retrieve(request)


class MailStatusViewSet(InProjectViewSet):
    serializer_class = serializers.MailStatusSerializer

    def retrieve(self, request: Request) -> Response:
        """Whether mail is failing, and why. For site administrators."""
        return Response(self.get_serializer(report_for(self.user)).data)

    @extend_schema(request=None)
    def retry(self, request: Request) -> Response:
        """Try what has failed again now. For site administrators."""
        services.retry_mail_now(self.user)
        return self.retrieve(request)


class WatcherViewSet(InProjectViewSet):
    serializer_class = serializers.WatcherSerializer
    queryset = User.objects.none()
    filter_backends = ()
    lookup_field = "username"
    lookup_value_regex = "[A-Za-z0-9_.@+-]+"
    problem: Problem

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.problem = problem_for(self.user, self.project, kwargs["problem"])

    def list(self, request: Request, **kwargs: Any) -> Response:
        """Those who watch the report, by choice or by default."""
        return self.show_list(watchers_of(self.problem), self.serializer_class)

    @extend_schema(request=serializers.WatcherInputSerializer)
    def create(self, request: Request, **kwargs: Any) -> Response:
        """Watch the report, or add another member as a watcher."""
        member = self.values(body=serializers.WatcherInputSerializer).get("user", self.user)
        services.add_watcher(self.user, self.problem, member)
        return Response(self.get_serializer(member).data, 201)

    def destroy(self, request: Request, username: str, **kwargs: Any) -> Response:
        """Stop watching. The name must be your own."""
        if username.lower() != self.user.username.lower():
            raise Forbidden("Only watchers themselves can stop watching.")
        services.set_watching(self.user, self.problem, False)
        return Response(status=204)


router = SimpleRouter()
router.register("notices", NoticeViewSet, basename="api-notices")
router.register(f"{IN_REPORT}/watchers", WatcherViewSet, basename="api-watchers")

choice = MailChoiceViewSet.as_view({"get": "retrieve", "post": "choose"})

urlpatterns = [
    path("notices/preferences/", choice, name="api-mail-choice"),
    path("mail/", MailStatusViewSet.as_view({"get": "retrieve"}), name="api-mail"),
    path("mail/retry/", MailStatusViewSet.as_view({"post": "retry"}), name="api-mail-retry"),
    *router.urls,
]
