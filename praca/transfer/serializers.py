from typing import Any

from django.db.models import Model
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from praca.transfer.models import Origin, SignatureElsewhere, VerificationElsewhere
from praca.transfer.selectors import made_elsewhere_of
from praca.web.api.input import RecordSerializer


class OriginSerializer(serializers.ModelSerializer):
    class Meta:
        model = Origin
        fields = ("source", "text")


class VerificationElsewhereSerializer(RecordSerializer):
    class Meta:
        model = VerificationElsewhere
        fields = ("source", *VerificationElsewhere.SHOWN, "withdrawn")


class SignatureElsewhereSerializer(serializers.ModelSerializer):
    record = serializers.CharField(source="subject_label", help_text="Its name on the other site.")
    reason = serializers.CharField(allow_blank=True)

    class Meta:
        model = SignatureElsewhere
        fields = (
            "source",
            "record",
            "step",
            "role",
            "signer_name",
            "stands_in_for_name",
            "meaning",
            "reason",
            "signed_at",
            "content_hash",
            "superseded_at",
        )


class MadeElsewhereSerializer(serializers.Serializer):
    """What another site's export says. It fills no slot and earns no credit here."""

    origins = OriginSerializer(many=True)
    verifications = VerificationElsewhereSerializer(many=True)
    signatures = SignatureElsewhereSerializer(many=True)


@extend_schema_field(MadeElsewhereSerializer(allow_null=True, read_only=True))
class MadeElsewhereField(serializers.Field):
    """Reads those of a whole page at once."""

    def __init__(self) -> None:
        super().__init__(source="*", read_only=True)

    def to_representation(self, record: Model) -> Any:
        known = self.__dict__.setdefault("_known", {})
        if record.pk not in known:
            many = self.parent.parent
            page = (many.instance if many else None) or [record]
            known |= dict.fromkeys(each.pk for each in page) | made_elsewhere_of(page)
        return known[record.pk] and MadeElsewhereSerializer(known[record.pk]).data
