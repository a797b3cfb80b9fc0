from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter
from rest_framework.serializers import Serializer

from praca.accounts.api.fields import UsernameField
from praca.codes.api_fields import DefectCodeField
from praca.discrepancies import services
from praca.discrepancies.filters import DiscrepancyFilter
from praca.discrepancies.models import Discrepancy
from praca.discrepancies.permissions import DiscrepancyPermissions
from praca.discrepancies.selectors import log_of
from praca.problems.api.serializers import (
    ProblemNumber,
    SignedReasonInputSerializer,
    SignInputSerializer,
)
from praca.projects.api import UnitWarningViewSet
from praca.projects.api_fields import ItemKeyField, UnitSerialField
from praca.projects.roles import CONTRIBUTORS
from praca.projects.viewsets import IN_PROJECT, InProjectRecordViewSet
from praca.web.api.input import ReasonInputSerializer, RecordSerializer
from praca.web.api.output import WithDeclaredFields, WithSignatures


class DiscrepancySerializer(WithSignatures, WithDeclaredFields, RecordSerializer):
    item = ItemKeyField(required=False, help_text="The unit's item by default, or else the root.")
    unit = UnitSerialField(required=False, allow_null=True)
    defect_code = DefectCodeField(required=False, allow_null=True)
    state = serializers.CharField(read_only=True, help_text="open, closed, raised or void.")
    logged_by = UsernameField(read_only=True)
    problem = ProblemNumber(read_only=True, allow_null=True, help_text="The report, once raised.")
    unsigned = serializers.SerializerMethodField(help_text="The slots that are still open.")
    allowed = serializers.SerializerMethodField(help_text="The steps that you may take now.")

    class Meta:
        model = Discrepancy
        read_only_fields = ("number", "closed_on")
        fields = (
            *read_only_fields,
            "state",
            *Discrepancy.FIELDS,
            "logged_by",
            "problem",
            "signatures",
            "unsigned",
            "allowed",
        )
        extra_kwargs = {"date_identified": {"required": False, "help_text": "Today by default."}}

    def to_representation(self, entry: Discrepancy) -> Any:
        view = self.context["view"]
        self.standing = DiscrepancyPermissions(
            entry, view.user, view.roles, self.signatures_of(entry)
        )
        return super().to_representation(entry)

    def get_unsigned(self, entry: Discrepancy) -> list[str]:
        return [role.value for role in self.standing.unsigned]

    def get_allowed(self, entry: Discrepancy) -> list[str]:
        return self.standing.allowed


class RaiseInputSerializer(ReasonInputSerializer):
    title = serializers.CharField(
        required=False, max_length=200, help_text="By default, the description's first line."
    )


class DiscrepancyViewSet(UnitWarningViewSet, InProjectRecordViewSet):
    serializer_class = DiscrepancySerializer
    filterset_class = DiscrepancyFilter
    queryset = Discrepancy.objects.none()
    lookup_field = "number"
    write_roles = CONTRIBUTORS
    open_to_reporters = ("create", "partial_update", "raise_to_report")
    versioned = ("partial_update", "sign", "send_back", "void", "raise_to_report")
    signed = ("sign", "void")

    def get_queryset(self) -> QuerySet[Discrepancy]:
        return log_of(self.user, self.project)

    def create(self, request: Request, **kwargs: Any) -> Response:
        """Log a minor discrepancy."""
        return self.show_saved(services.log(self.user, self.project, **self.values()), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        """Edit an entry that nobody has signed."""
        entry = self._open_to("edit")
        return self.show_saved(services.edit(self.user, entry, self.seen, **self.values(entry)))

    @extend_schema(request=SignInputSerializer)
    @action(["POST"], detail=True)
    def sign(self, request: Request, **kwargs: Any) -> Response:
        """Sign as project engineer or S&MA. The second signature closes it."""
        return self._step("sign", services.sign, SignInputSerializer)

    @extend_schema(request=ReasonInputSerializer)
    @action(["POST"], detail=True, url_path="send-back")
    def send_back(self, request: Request, **kwargs: Any) -> Response:
        """Supersede its signatures. For a closed or void entry, this needs S&MA."""
        return self._step("send_back", services.send_back, ReasonInputSerializer)

    @extend_schema(request=SignedReasonInputSerializer)
    @action(["POST"], detail=True)
    def void(self, request: Request, **kwargs: Any) -> Response:
        """Void it, as S&MA."""
        return self._step("void", services.void, SignedReasonInputSerializer)

    @extend_schema(request=RaiseInputSerializer)
    @action(["POST"], detail=True, url_path="raise")
    def raise_to_report(self, request: Request, **kwargs: Any) -> Response:
        """File a full report from it. The answer's `problem` is the report's number."""
        return self._step("raise", services.raise_to_report, RaiseInputSerializer)

    def _open_to(self, verb: str) -> Discrepancy:
        entry: Discrepancy = self.get_object()
        DiscrepancyPermissions(entry, self.user, self.roles).require_role(verb)
        return entry

    def _step(
        self, verb: str, service: Callable[..., Discrepancy], body: type[Serializer]
    ) -> Response:
        entry = self._open_to(verb)
        return self.show(service(self.user, entry, self.seen, **self.values(body=body)))


router = SimpleRouter()
router.register(f"{IN_PROJECT}/discrepancies", DiscrepancyViewSet, basename="api-discrepancies")
urlpatterns = router.urls
