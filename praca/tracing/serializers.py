from typing import Any

from rest_framework import serializers

from praca.tracing.findings import Finding
from praca.tracing.trace import By
from praca.tracing.values import LONGEST_LIST, validate_values

TYPES = ("report", "discrepancy", "waiver", "unit")


class TypeParameter(serializers.Serializer):
    type = serializers.ChoiceField(TYPES, required=False, help_text="Only records of this type.")


class TraceParameters(TypeParameter):
    by = serializers.ChoiceField(By.choices)
    value = serializers.CharField(
        max_length=LONGEST_LIST,
        validators=[validate_values],
        help_text="One, or several with commas between. `*` stands for any characters.",
    )


class WhySerializer(serializers.Serializer):
    code = serializers.CharField()
    text = serializers.CharField()


class FindingSerializer(serializers.Serializer):
    type = serializers.ChoiceField(TYPES)
    project = serializers.CharField()
    number = serializers.CharField(help_text="For a unit, ITEM/serial.")
    id = serializers.IntegerField(allow_null=True, help_text="Of a unit, for its own routes.")
    title = serializers.CharField(help_text="A waiver's requirement; a unit's item.")
    state = serializers.CharField(allow_blank=True)
    why = WhySerializer(many=True)


def described(kind: str, finding: Finding) -> dict[str, Any]:
    record = finding.record
    if kind == "unit":
        own = {"id": record.pk, "title": record.item.name, "state": ""}
    elif kind == "waiver":
        own = {"id": None, "title": record.requirement, "state": record.status}
    else:
        own = {"id": None, "title": record.title, "state": record.state}
    shared = {"type": kind, "project": record.project.key, "number": str(record)}
    return shared | own | {"why": finding.why}


class NearSerializer(serializers.Serializer):
    by = serializers.ChoiceField(By.choices)
    value = serializers.CharField()


class PageSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    next = serializers.URLField(allow_null=True)
    previous = serializers.URLField(allow_null=True)


class FindingsSerializer(PageSerializer):
    results = FindingSerializer(many=True)
    counts = serializers.DictField(child=serializers.IntegerField(), help_text="By type.")


class TracedLotSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    project = serializers.CharField(source="project.key")
    item = serializers.CharField(source="item.key")
    code = serializers.CharField()


class TraceSerializer(FindingsSerializer):
    lots = TracedLotSerializer(many=True, help_text="The first 1,000 that have this value.")
    near = NearSerializer(many=True, help_text="What you may have meant, if nothing was found.")
