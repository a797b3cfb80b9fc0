import datetime
from functools import cached_property

from rest_framework import serializers

from growth.design.fmea.matching import Foresight, offered_for
from growth.design.fmea.models import FailureMode
from growth.design.fmea.observed import Judged, Observed, failures_of
from growth.design.fmea.since_acceptance import Since
from praca.projects.api_fields import ItemKeyField
from praca.web.api.input import RecordSerializer, SignedInputSerializer, reason_field
from praca.web.api.output import WithSignatures


class FailureModeSerializer(WithSignatures, RecordSerializer):
    item = ItemKeyField()
    identified_on = serializers.DateField(required=False, help_text="Today, if left out.")
    critical = serializers.BooleanField(read_only=True)
    observed = serializers.SerializerMethodField(help_text="The failures counted against it.")
    last_observed = serializers.SerializerMethodField()
    failures_since_acceptance = serializers.SerializerMethodField(
        help_text="Those that S&MA did not know of when it signed, whatever their dates."
    )
    reason = reason_field(required=False)

    class Meta:
        model = FailureMode
        read_only_fields = ("accepted_on", "retired_on", "imported_columns")
        fields = (
            "id",
            "version",
            *FailureMode.FIELDS,
            "critical",
            "observed",
            "last_observed",
            "failures_since_acceptance",
            *read_only_fields,
            "signatures",
            "reason",
        )

    @cached_property
    def _observed(self) -> Observed:
        return Observed(self.context["project"].pk)

    def get_observed(self, mode: FailureMode) -> int:
        return self._observed.of(mode.pk).count

    def get_last_observed(self, mode: FailureMode) -> datetime.date | None:
        return self._observed.of(mode.pk).last

    def get_failures_since_acceptance(self, mode: FailureMode) -> int:
        return len(self._observed.of(mode.pk).since_acceptance)


class AcceptCriticalItemInputSerializer(SignedInputSerializer):
    observed = serializers.IntegerField(
        required=False,
        help_text="The mode’s count as you read it. Signing fails if it has changed.",
    )


class SightingSerializer(serializers.Serializer):
    """One failure counted against a mode."""

    date = serializers.DateField()
    problem = serializers.CharField()
    run = serializers.IntegerField(allow_null=True, help_text="Its number, if it was in a run.")
    since_acceptance = serializers.ChoiceField(Since.choices, allow_null=True)


class FailureSerializer(serializers.Serializer):
    """A report, as the FMEA sees it."""

    number = serializers.CharField(source="report.number")
    title = serializers.CharField(source="report.title")
    date_identified = serializers.DateField(source="report.date_identified")
    item = serializers.CharField(source="report.item.key")
    failure_mode = serializers.CharField(source="report.failure_mode")
    foresight = serializers.ChoiceField(Foresight.choices)
    mode_id = serializers.SerializerMethodField(help_text="The mode that it is counted against.")

    def get_mode_id(self, judged: Judged) -> int | None:
        return mode.id if (mode := judged.counted_against) else None


class ReportInFmeaSerializer(FailureSerializer):
    counted = serializers.SerializerMethodField(
        help_text="False if it is no failure, or void, not relevant or a duplicate."
    )
    offered = serializers.SerializerMethodField(help_text="Names to choose `failure_mode` from.")

    def get_counted(self, judged: Judged) -> bool:
        return bool(failures_of(judged.report.project_id).filter(pk=judged.report.pk).exists())

    def get_offered(self, judged: Judged) -> list[str]:
        return list(offered_for(judged.report))
