"""The routes under an import that undo it."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from praca.accounts.api.fields import UsernameField
from praca.imports.models import Undo
from praca.imports.undo import services
from praca.imports.undo.plan import UndoPlan
from praca.projects.viewsets import InProjectRecordViewSet
from praca.web.api.input import InputSerializer, RecordSerializer, SignedInputSerializer
from praca.web.api.output import WithSignatures


class UndoSerializer(WithSignatures, RecordSerializer):
    requested_by = UsernameField()

    class Meta:
        model = Undo
        fields = (
            "id",
            "state",
            "reason",
            "with_worked_on",
            "requested_by",
            "at",
            "needs_signature",
            "summary",
            "left",
            "signatures",
        )


class LeftRecordSerializer(serializers.Serializer):
    name = serializers.CharField()
    why = serializers.CharField()


class UndoPlanSerializer(serializers.Serializer):
    effects = serializers.ListField(child=serializers.CharField())
    notes = serializers.ListField(child=serializers.CharField())
    worked_on = LeftRecordSerializer(many=True, help_text="Records worked on since the import.")
    left = LeftRecordSerializer(many=True, help_text="Records that would stay.")
    why_signed = serializers.CharField(help_text="Blank if it needs no signature.")
    fingerprint = serializers.CharField()
    requests = UndoSerializer(many=True, source="record.undos")


class UndoInputSerializer(InputSerializer):
    reason = serializers.CharField()
    with_worked_on = serializers.BooleanField(required=False)
    fingerprint = serializers.CharField(required=False, help_text="Of the plan that you have read.")


class ApproveUndoInputSerializer(SignedInputSerializer):
    fingerprint = serializers.CharField(help_text="Of the plan that you have read.")


class DeclineUndoInputSerializer(InputSerializer):
    reason = serializers.CharField()


# `ImportViewSet` inherits these actions.
class UndoViewSet(InProjectRecordViewSet):
    @extend_schema(responses=UndoPlanSerializer)
    @action(detail=True)
    def undo(self, request: Request, **kwargs: Any) -> Response:
        """What undoing it would do, as asked by any waiting request; and the requests so far."""
        record = self.get_object()
        asked = services.pending_undo(record)
        plan = UndoPlan(record, bool(asked and asked.with_worked_on))
        return Response(UndoPlanSerializer(plan).data)

    @extend_schema(request=UndoInputSerializer, responses={201: UndoSerializer})
    @undo.mapping.post
    def ask_to_undo(self, request: Request, **kwargs: Any) -> Response:
        """Undo it. The `state` is `pending` if that waits for S&MA."""
        record = self.get_object()
        services.require_may_ask(self.roles, record)
        values = self.values(body=UndoInputSerializer)
        undo = services.undo_import(self.user, record, seen=values.pop("fingerprint", ""), **values)
        return Response(UndoSerializer(undo).data, 201)

    def _pending(self, verb: str) -> Undo:
        asked = services.pending_undo(self.get_object())
        return services.require_may_decide(verb, self.user, self.roles, asked)

    @extend_schema(request=ApproveUndoInputSerializer, responses=UndoSerializer)
    @action(["POST"], detail=True, url_path="undo/approve")
    def approve_undo(self, request: Request, **kwargs: Any) -> Response:
        undo, values = self._pending("approve"), self.values(body=ApproveUndoInputSerializer)
        undo = services.approve_undo(self.user, undo, values["proof"], seen=values["fingerprint"])
        return Response(UndoSerializer(undo).data)

    @extend_schema(request=DeclineUndoInputSerializer, responses=UndoSerializer)
    @action(["POST"], detail=True, url_path="undo/decline")
    def decline_undo(self, request: Request, **kwargs: Any) -> Response:
        undo, values = self._pending("decline"), self.values(body=DeclineUndoInputSerializer)
        return Response(UndoSerializer(services.decline_undo(self.user, undo, **values)).data)

    @extend_schema(request=None, responses=UndoSerializer)
    @action(["POST"], detail=True, url_path="undo/withdraw")
    def withdraw_undo(self, request: Request, **kwargs: Any) -> Response:
        undo = services.withdraw_undo(self.user, self._pending("withdraw"))
        return Response(UndoSerializer(undo).data)
