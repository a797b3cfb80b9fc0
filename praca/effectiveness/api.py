from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from praca.accounts.api.fields import UsernameField
from praca.effectiveness import services
from praca.effectiveness.models import FINDINGS, EffectivenessCheck
from praca.effectiveness.selectors import in_full
from praca.effectiveness.timing import STATUSES, Timing, timing_of
from praca.problems.api.serializers import ProblemNumber
from praca.projects.roles import SIGNERS
from praca.projects.viewsets import IN_PROJECT, InProjectRecordViewSet
from praca.web.api.input import (
    ReasonInputSerializer,
    RecordSerializer,
    SignedInputSerializer,
    reason_field,
)
from praca.web.api.output import WithSignatures
from praca.web.api.viewsets import DIGITS


class _FromTiming(serializers.Field):
    """Reads its value from the check's `Timing`, which is worked out once."""

    def get_attribute(self, instance: EffectivenessCheck) -> Any:
        known = vars(instance)
        timing: Timing = known.get("timing") or known.setdefault("timing", timing_of(instance))
        return getattr(timing, str(self.field_name))


class _Status(_FromTiming, serializers.ChoiceField):
    pass


class _Date(_FromTiming, serializers.DateField):
    pass


class _Count(_FromTiming, serializers.IntegerField):
    pass


class _Text(_FromTiming, serializers.CharField):
    pass


class CheckSerializer(WithSignatures, RecordSerializer):
    problem = ProblemNumber(read_only=True)
    owner = UsernameField(required=False, allow_null=True)
    status = _Status(list(STATUSES), read_only=True)
    due_on = _Date(read_only=True, allow_null=True, help_text="Null until it is known.")
    passes_so_far = _Count(read_only=True, allow_null=True)
    caveat = _Text(read_only=True, help_text="What has undermined a `held` since it was signed.")
    reason = reason_field(required=False)

    class Meta:
        model = EffectivenessCheck
        read_only_fields = EffectivenessCheck.RESULT
        fields = (
            "id",
            "problem",
            *EffectivenessCheck.FIELDS,
            "status",
            "due_on",
            "passes_so_far",
            "caveat",
            *read_only_fields,
            "signatures",
            "reason",
        )


class PlanInputSerializer(RecordSerializer):
    problem = ProblemNumber()
    owner = UsernameField(required=False, allow_null=True)

    class Meta:
        model = EffectivenessCheck
        fields = ("problem", *EffectivenessCheck.FIELDS)


class OutcomeInputSerializer(SignedInputSerializer):
    outcome = serializers.ChoiceField([each.value for each in FINDINGS])
    evidence = reason_field()
    checked_on = serializers.DateField(required=False, help_text="Today, if left out.")


class CheckViewSet(InProjectRecordViewSet):
    serializer_class = CheckSerializer
    queryset = EffectivenessCheck.objects.none()
    lookup_value_regex = DIGITS
    write_roles = SIGNERS
    versioned = ("partial_update", "sign", "cancel")
    signed = ("sign",)

    def get_queryset(self) -> Any:
        return in_full(self.project.effectiveness_checks.all())

    @extend_schema(request=PlanInputSerializer)
    def create(self, request: Request, **kwargs: Any) -> Response:
        """Plan a check. Give one of `days`, `passes` and `due_date`."""
        values = self.values(body=PlanInputSerializer)
        return self.show(services.plan_check(self.user, **values), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        """It needs a `reason`; and S&MA, once the fix is verified."""
        row = self.get_object()
        return self.show(services.edit_check(self.user, row, self.seen, **self.values(row)))

    @extend_schema(request=ReasonInputSerializer)
    @action(["POST"], detail=True)
    def cancel(self, request: Request, **kwargs: Any) -> Response:
        row, seen, values = self.get_object(), self.seen, self.values(body=ReasonInputSerializer)
        return self.show(services.cancel_check(self.user, row, seen, **values))

    @extend_schema(request=OutcomeInputSerializer)
    @action(["POST"], detail=True)
    def sign(self, request: Request, **kwargs: Any) -> Response:
        """Sign whether the fix held. `not_held` reopens the report."""
        row, seen, values = self.get_object(), self.seen, self.values(body=OutcomeInputSerializer)
        return self.show(services.sign_check(self.user, row, seen, **values))


router = SimpleRouter()
router.register(f"{IN_PROJECT}/effectiveness-checks", CheckViewSet, "api-effectiveness-checks")
urlpatterns = router.urls
