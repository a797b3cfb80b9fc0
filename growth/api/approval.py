from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from growth import services
from growth.services.approval import require_may_waive
from praca.projects.api import ProjectSerializer
from praca.projects.models import Project
from praca.projects.viewsets import InProjectViewSet
from praca.web.api.input import ReasonInputSerializer, SignedInputSerializer


class WaiveApprovalInputSerializer(ReasonInputSerializer, SignedInputSerializer):
    pass


class ApprovalRuleViewSet(InProjectViewSet):
    serializer_class = ProjectSerializer
    versioned = signed = ("waive",)

    def get_queryset(self) -> QuerySet[Project]:
        return Project.objects.all()

    @extend_schema(request=WaiveApprovalInputSerializer)
    def waive(self, request: Request, **kwargs: Any) -> Response:
        """S&MA turns the project's `approve_inputs` off. If-Match is the project's ETag."""
        require_may_waive(self.user, self.roles, self.project)
        seen, values = self.seen, self.values(body=WaiveApprovalInputSerializer)
        return self.show(services.waive_approval(self.user, self.project, seen, **values))
