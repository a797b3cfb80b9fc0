from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from praca.common.fields import LONGEST_TEXT
from praca.guests.viewsets import GuestViewSet
from praca.problems.api.serializers import ProblemNumber
from praca.projects.roles import CONTRIBUTORS
from praca.projects.viewsets import InProjectRecordViewSet
from praca.suppliers.api.evidence import EvidenceSerializer
from praca.suppliers.api.suppliers import SupplierName
from praca.suppliers.models import Answer, SupplierRequest
from praca.suppliers.selectors import requests_in, requests_of_guest
from praca.suppliers.services import requests as services
from praca.suppliers.services.answers import Send, write_answer
from praca.web.api.input import (
    InputSerializer,
    ReasonInputSerializer,
    RecordSerializer,
    SignedInputSerializer,
    reason_field,
)
from praca.web.api.output import WithSignatures
from praca.web.api.viewsets import DIGITS, ReadViewSet


class SupplierAnswerSerializer(serializers.ModelSerializer):
    sent_by = serializers.CharField(allow_null=True, help_text="A member, if it came on paper.")

    class Meta:
        model = Answer
        fields = (
            "round",
            *Answer.STEPS,
            "sent_on",
            "sent_by",
            "on_paper",
            "outcome",
            "decided_on",
            "sent_back_because",
        )


class SharedRequestSerializer(RecordSerializer):
    problem = ProblemNumber(read_only=True)
    supplier = SupplierName(read_only=True)
    overdue = serializers.BooleanField(read_only=True)
    lapsed = serializers.BooleanField(read_only=True, help_text="Its report is void.")
    answers = serializers.SerializerMethodField(help_text="One with no `sent_on` is a draft.")
    files = serializers.SerializerMethodField()

    class Meta:
        model = SupplierRequest
        read_only_fields = (
            "number",
            "state",
            "raised_on",
            "first_containment_due",
            "first_answer_due",
            "containment",
            "contained_on",
            "containment_on_paper",
            "cancelled_because",
        )
        fields: tuple[str, ...] = (
            "id",
            "problem",
            "supplier",
            "asked",
            *SupplierRequest.DUE,
            *read_only_fields,
            "overdue",
            "lapsed",
            "answers",
            "files",
        )

    @extend_schema_field(SupplierAnswerSerializer(many=True))
    def get_answers(self, request: SupplierRequest) -> Any:
        return SupplierAnswerSerializer(request.rounds, many=True).data

    @extend_schema_field(EvidenceSerializer(many=True))
    def get_files(self, request: SupplierRequest) -> Any:
        return EvidenceSerializer(request.evidence, many=True).data


class CorrectiveRequestSerializer(WithSignatures, SharedRequestSerializer):
    reason = reason_field(required=False)

    class Meta(SharedRequestSerializer.Meta):
        fields = (*SharedRequestSerializer.Meta.fields, "signatures", "reason")


class AskSupplierInputSerializer(RecordSerializer):
    problem = ProblemNumber()
    supplier = SupplierName()
    raised_on = serializers.DateField(required=False, help_text="Today, if left out.")
    share = serializers.BooleanField(
        required=False, help_text="Share sections A and B with the supplier's guests."
    )

    class Meta:
        model = SupplierRequest
        fields = ("problem", *SupplierRequest.FIELDS, "share")


class SendBackInputSerializer(ReasonInputSerializer):
    answer_due = serializers.DateField()


class GuestAnswerInputSerializer(InputSerializer):
    send = serializers.ChoiceField(Send.choices, required=False)

    def get_fields(self) -> Any:
        options: Any = {"required": False, "allow_blank": True, "max_length": LONGEST_TEXT}
        steps = {name: serializers.CharField(**options) for name in Answer.STEPS}
        return steps | super().get_fields()


class PaperAnswerInputSerializer(GuestAnswerInputSerializer):
    received_on = serializers.DateField(required=False, help_text="Needed to send.")


class RequestViewSet(InProjectRecordViewSet):
    serializer_class = CorrectiveRequestSerializer
    queryset = SupplierRequest.objects.none()
    lookup_value_regex = DIGITS
    write_roles = CONTRIBUTORS
    versioned = ("partial_update", "answer", "send_back", "accept", "cancel")
    signed = ("accept",)

    def get_queryset(self) -> Any:
        return requests_in(self.user, self.project)

    def _step(self, write: Any, body: Any) -> Response:
        row, seen, values = self.get_object(), self.seen, self.values(body=body)
        return self.show(write(self.user, row, seen, **values))

    @extend_schema(request=AskSupplierInputSerializer)
    def create(self, request: Request, **kwargs: Any) -> Response:
        values = self.values(body=AskSupplierInputSerializer)
        return self.show(services.raise_request(self.user, **values), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        """Change what is asked, or a due date. It needs a `reason`."""
        row = self.get_object()
        return self.show(services.change_request(self.user, row, self.seen, **self.values(row)))

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def share(self, request: Request, **kwargs: Any) -> Response:
        """Share sections A and B with those of the supplier's guests who have no share."""
        row, _ = self.get_object(), self.values(body=InputSerializer)
        return self.show(services.share_with_supplier(self.user, row))

    @extend_schema(request=PaperAnswerInputSerializer)
    @action(["POST"], detail=True)
    def answer(self, request: Request, **kwargs: Any) -> Response:
        """Record an answer received on paper. A step that is left out stays as it is."""
        return self._step(write_answer, PaperAnswerInputSerializer)

    @extend_schema(request=SendBackInputSerializer)
    @action(["POST"], detail=True, url_path="send-back")
    def send_back(self, request: Request, **kwargs: Any) -> Response:
        return self._step(services.send_back, SendBackInputSerializer)

    @extend_schema(request=SignedInputSerializer)
    @action(["POST"], detail=True)
    def accept(self, request: Request, **kwargs: Any) -> Response:
        return self._step(services.accept, SignedInputSerializer)

    @extend_schema(request=ReasonInputSerializer)
    @action(["POST"], detail=True)
    def cancel(self, request: Request, **kwargs: Any) -> Response:
        return self._step(services.cancel, ReasonInputSerializer)


class GuestRequestViewSet(GuestViewSet, ReadViewSet):
    """For a supplier's guest: its requests on a report that is shared with them."""

    serializer_class = SharedRequestSerializer
    queryset = SupplierRequest.objects.none()
    lookup_value_regex = DIGITS
    versioned = ("answer",)

    def get_queryset(self) -> Any:
        return requests_of_guest(self.user).filter(problem=self.share.problem)

    @extend_schema(request=GuestAnswerInputSerializer)
    @action(["POST"], detail=True)
    def answer(self, request: Request, **kwargs: Any) -> Response:
        """Save steps of the draft, and send it or its containment."""
        row, seen = self.get_object(), self.seen
        values = self.values(body=GuestAnswerInputSerializer)
        return self.show(write_answer(self.user, row, seen, **values))
