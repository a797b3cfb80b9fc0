from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from praca.accounts.services import require_site_admin
from praca.common.job_kinds import JobState
from praca.operations import jobs, readiness
from praca.projects.viewsets import InProjectViewSet
from praca.web.api.input import InputSerializer


class JobSerializer(serializers.Serializer):
    kind = serializers.CharField()
    key = serializers.CharField(help_text="Tells it from the others of its kind.")
    title = serializers.CharField()
    project = serializers.CharField(allow_blank=True)
    state = serializers.ChoiceField(JobState.choices)
    since = serializers.DateTimeField(
        allow_null=True, help_text="For a figure or a study, when it was last computed."
    )
    cause = serializers.CharField(allow_blank=True)
    url = serializers.CharField(allow_blank=True, help_text="The path of its page.")
    can_retry = serializers.BooleanField()


class JobRetryInputSerializer(InputSerializer):
    kind = serializers.CharField()
    key = serializers.CharField()


class SitePartSerializer(serializers.Serializer):
    name = serializers.CharField()
    trouble = serializers.CharField(allow_blank=True, help_text="Empty while it works.")
    last_seen = serializers.DateTimeField(allow_null=True, help_text="Of a worker or the sweep.")


class ReadinessSerializer(serializers.Serializer):
    verdict = serializers.CharField(help_text="`ready`, `degraded` or `unready`, as at /readyz.")
    parts = SitePartSerializer(many=True)


class JobViewSet(InProjectViewSet):
    serializer_class = JobSerializer
    filter_backends = ()

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        require_site_admin(self.user)

    def list(self, request: Request) -> Response:
        """Pending and failed jobs of every kind, failures first. For site administrators."""
        return self.show_list(jobs.backlog(self.user), JobSerializer)

    @extend_schema(request=JobRetryInputSerializer, responses={202: JobSerializer})
    def retry(self, request: Request) -> Response:
        """Start a job again. The answer is the job as it was."""
        job = jobs.retry(self.user, **self.values(body=JobRetryInputSerializer))
        return Response(JobSerializer(job).data, 202)

    @extend_schema(responses=ReadinessSerializer)
    def readiness(self, request: Request) -> Response:
        """The database, the file store, Redis, the workers and the sweep. For administrators."""
        parts = readiness.parts()
        answer = {"verdict": readiness.verdict(parts), "parts": parts}
        return Response(ReadinessSerializer(answer).data)


urlpatterns = [
    path("jobs/", JobViewSet.as_view({"get": "list"}), name="api-jobs"),
    path("jobs/retry/", JobViewSet.as_view({"post": "retry"}), name="api-retry-job"),
    path("readiness/", JobViewSet.as_view({"get": "readiness"}), name="api-readiness"),
]
