from typing import Any

from django.core.exceptions import ValidationError
from django.urls import re_path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from praca.accounts.api.fields import UsernameField
from praca.customers import services
from praca.customers.models import Answer, CustomerApproval
from praca.customers.subjects import Subject
from praca.guests.viewsets import GuestViewSet
from praca.problems.models import Problem
from praca.problems.selectors import problem_for
from praca.projects.viewsets import IN_REPORT, InProjectReadViewSet
from praca.web.api.input import (
    InputSerializer,
    RecordSerializer,
    SignedInputSerializer,
    reason_field,
)
from praca.web.api.output import WithSignatures
from praca.web.api.viewsets import DIGITS, ReadViewSet

_STATUSES = ("asked", "approved", "declined", "lapsed")


class ApprovalRequestSerializer(RecordSerializer):
    about = serializers.CharField(read_only=True)
    status = serializers.ChoiceField(_STATUSES, read_only=True)
    terms = serializers.ListField(child=serializers.ListField(child=serializers.CharField()))

    class Meta:
        model = CustomerApproval
        fields: tuple[str, ...] = (
            "id",
            "about",
            "status",
            "terms",
            "entered_on",
            "answered_on",
            "comment",
        )


class CustomerApprovalSerializer(WithSignatures, ApprovalRequestSerializer):
    guest = UsernameField(read_only=True, allow_null=True, help_text="Null for a letter.")
    entered_by = UsernameField(read_only=True)
    letter = serializers.IntegerField(source="letter_id", allow_null=True, help_text="A file’s id.")

    class Meta:
        model = CustomerApproval
        fields = (
            *ApprovalRequestSerializer.Meta.fields,
            "guest",
            "entered_by",
            "answerer",
            "letter",
            "signatures",
        )


class _SubjectInputSerializer(InputSerializer):
    waiver = serializers.CharField(required=False, max_length=40, help_text="Its number.")
    decision = serializers.IntegerField(
        required=False, min_value=1, max_value=10**9, help_text="The number of one on articles."
    )


class AskCustomerInputSerializer(_SubjectInputSerializer):
    guest = UsernameField()


class LetterInputSerializer(SignedInputSerializer, _SubjectInputSerializer):
    letter = serializers.IntegerField(min_value=1, max_value=10**18, help_text="A file’s id.")
    answerer = serializers.CharField(max_length=200)
    answered_on = serializers.DateField()
    comment = reason_field(required=False)


class NotifyInputSerializer(InputSerializer):
    guest = UsernameField()
    message = reason_field(required=False)


class CustomerAnswerInputSerializer(SignedInputSerializer):
    answer = serializers.ChoiceField(Answer.values)
    comment = reason_field(required=False)


def _one(rows: Any, field: str, **wanted: Any) -> Any:
    if found := rows.filter(**wanted).first():
        return found
    raise ValidationError({field: "This report has none such."})


class CustomerApprovalViewSet(InProjectReadViewSet):
    """If-Match takes the version of what is approved: the report, the waiver or the decision."""

    serializer_class = CustomerApprovalSerializer
    queryset = CustomerApproval.objects.none()
    lookup_value_regex = DIGITS
    write_roles = services.LIAISON
    versioned = ("create", "record_letter")
    signed = ("record_letter",)

    problem: Problem

    def check_access(self, request: Request, **kwargs: Any) -> None:
        super().check_access(request, **kwargs)
        self.problem = problem_for(self.user, self.project, kwargs["problem"])

    def get_queryset(self) -> Any:
        read = ("waiver", "decision", "guest", "entered_by")
        return self.problem.customer_approvals.select_related(*read)

    def _subject(self, values: dict[str, Any]) -> Subject:
        found = problem = self.problem
        if number := values.pop("waiver", None):
            found = _one(problem.waivers, "waiver", number=number)
        elif number := values.pop("decision", None):
            found = _one(problem.article_decisions, "decision", number=number)
        if "decision" in values:
            raise ValidationError({"decision": "Give a waiver or a decision, not both."})
        return found

    @extend_schema(request=AskCustomerInputSerializer)
    def create(self, request: Request, **kwargs: Any) -> Response:
        """Ask a guest to approve the report's disposition, or the waiver or decision named."""
        seen, values = self.seen, self.values(body=AskCustomerInputSerializer)
        return self.show(
            services.ask_customer(self.user, self._subject(values), seen, **values), 201
        )

    @extend_schema(request=LetterInputSerializer)
    @action(["POST"], detail=False, url_path="record-letter")
    def record_letter(self, request: Request, **kwargs: Any) -> Response:
        """Sign, for S&MA, that the customer approved in writing."""
        seen, values = self.seen, self.values(body=LetterInputSerializer)
        subject = self._subject(values)
        values["letter"] = _one(self.problem.attachments, "letter", pk=values["letter"])
        return self.show(services.record_letter(self.user, subject, seen, **values), 201)

    @extend_schema(request=NotifyInputSerializer, responses={204: None})
    def notify(self, request: Request, **kwargs: Any) -> Response:
        """Share sections A and B with the customer's guest, and stop the notification clock."""
        services.notify_customer(self.user, self.problem, **self.values(body=NotifyInputSerializer))
        return Response(status=204)


class ApprovalRequestViewSet(GuestViewSet, ReadViewSet):
    """For a guest: what they have been asked to approve."""

    serializer_class = ApprovalRequestSerializer
    queryset = CustomerApproval.objects.none()
    lookup_value_regex = DIGITS
    versioned = signed = ("answer",)

    def get_queryset(self) -> Any:
        mine = self.share.problem.customer_approvals.filter(guest=self.user)
        return mine.select_related("waiver", "decision")

    @extend_schema(request=CustomerAnswerInputSerializer)
    @action(["POST"], detail=True)
    def answer(self, request: Request, **kwargs: Any) -> Response:
        """Sign your approval, or decline with a `comment`."""
        row, seen = self.get_object(), self.seen
        values = self.values(body=CustomerAnswerInputSerializer)
        return self.show(services.answer_request(self.user, row, seen, **values))


router = SimpleRouter()
router.register(
    f"{IN_REPORT}/customer-approvals", CustomerApprovalViewSet, "api-customer-approvals"
)
router.register(f"{IN_REPORT}/approval-requests", ApprovalRequestViewSet, "api-approval-requests")
notify = CustomerApprovalViewSet.as_view({"post": "notify"})

urlpatterns = [
    re_path(f"^{IN_REPORT}/notify-customer/$", notify, name="api-notify-customer"),
    *router.urls,
]
