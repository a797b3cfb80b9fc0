"""A report's causes. The ETag of each is its report's."""

from functools import cached_property
from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from praca.accounts.api.fields import UsernameField
from praca.common.orm.related import with_related
from praca.problems.api.rows import UnderReportViewSet
from praca.problems.cause_tree import CauseTree
from praca.problems.models import Attachment, CauseNode, CorrectiveAction
from praca.problems.services import causes as services
from praca.problems.workflow import ENGINEERS
from praca.projects.models import Project
from praca.projects.viewsets import IN_REPORT
from praca.web.api.input import (
    InputSerializer,
    NamedRecordField,
    ReasonInputSerializer,
    RecordSerializer,
)

_MOST_FILES = 100


@extend_schema_field(int)
class ReportRowIdField(NamedRecordField):
    """A row under any of the project's reports. The service checks whose it is."""

    named_by = "id"

    def __init__(self, model: Any, **options: Any) -> None:
        super().__init__(**options)
        self.model = model

    def find(self, project: Project, name: str) -> Any:
        if name.isascii() and name.isdecimal() and len(name) < 19:
            return self.model.objects.filter(problem__project=project, pk=name).first()
        return None

    def to_representation(self, value: Any) -> Any:
        return value.pk


class CauseSerializer(RecordSerializer):
    parent: Any = ReportRowIdField(CauseNode, required=False, allow_null=True)
    owner = UsernameField(required=False, allow_null=True)
    action = ReportRowIdField(CorrectiveAction, required=False, allow_null=True)
    files = serializers.ListField(
        child=ReportRowIdField(Attachment),
        required=False,
        max_length=_MOST_FILES,
        help_text="The ids of the report’s attachments that bear on it.",
    )
    number = serializers.SerializerMethodField(help_text="Such as 2.1. Null if struck out.")
    shown_state = serializers.SerializerMethodField(
        help_text="Its `state`; but an open cause under one that is ruled out is ruled out too."
    )

    class Meta:
        model = CauseNode
        fields = ("id", "number", *CauseNode.FIELDS, "shown_state", "files", "removed")
        read_only_fields = ("removed",)

    @cached_property
    def _tree(self) -> CauseTree:
        return CauseTree(self.context["view"].problem)

    def get_number(self, node: CauseNode) -> str | None:
        return getattr(self._tree.by_id.get(node.pk), "number", None)

    def get_shown_state(self, node: CauseNode) -> str:
        return self._tree.by_id.get(node.pk, node).state


class MoveInputSerializer(InputSerializer):
    direction = serializers.ChoiceField(["up", "down", "in", "out"])


class CauseViewSet(UnderReportViewSet):
    model, serializer_class = CauseNode, CauseSerializer
    write_roles = ENGINEERS
    versioned = ("partial_update", "strike", "move")

    def get_queryset(self) -> Any:
        causes = super().get_queryset()
        return with_related(causes, "problem", "parent", "owner", "action", "cited__attachment")

    def create(self, request: Request, **kwargs: Any) -> Response:
        """Add a cause of the problem, or of `parent`."""
        return self.show(services.add_cause(self.user, self.problem, **self.values()), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        """An older ETag will do, if this cause has not changed since."""
        row = self.get_object()
        return self.show(services.edit_cause(self.user, row, self.seen, **self.values(row)))

    @extend_schema(request=MoveInputSerializer)
    @action(["POST"], detail=True)
    def move(self, request: Request, **kwargs: Any) -> Response:
        """Up or down among its siblings, in under the one before it, or out a level."""
        row, seen, values = self.get_object(), self.seen, self.values(body=MoveInputSerializer)
        return self.show(services.move_cause(self.user, row, seen, **values))

    @extend_schema(request=ReasonInputSerializer)
    @action(["POST"], detail=True)
    def strike(self, request: Request, **kwargs: Any) -> Response:
        """Strike it out, with all below it. They stay, marked `removed`."""
        row, seen, values = self.get_object(), self.seen, self.values(body=ReasonInputSerializer)
        return self.show(services.strike_cause(self.user, row, seen, **values))


router = SimpleRouter()
router.register(f"{IN_REPORT}/causes", CauseViewSet, "api-causes")
urlpatterns = router.urls
