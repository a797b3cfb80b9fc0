"""The shape of a template file. The services check what its values say."""

import json
from typing import Any

from django.core.exceptions import ValidationError
from rest_framework import serializers

from praca.common.types import Json
from praca.problems.choices import RuleFor
from praca.problems.models import ExtraField, ListEntry, ReportClass, RiskRule
from praca.problems.models.terms import USUAL_NUMBER
from praca.problems.services.extra_fields import MOST_FIELDS
from praca.procedure.services import MOST_CLASSES, MOST_ENTRIES
from praca.projects.api_fields import RoleListField
from praca.web.api.input import InputSerializer, RecordSerializer

FORMAT = 1
LARGEST_FILE = 1_000_000


def _roles() -> Any:
    return RoleListField(required=False)


class ClassFieldsSerializer(RecordSerializer):
    required = serializers.ListField(  # type: ignore[assignment]
        child=serializers.CharField(max_length=60), required=False, max_length=200
    )
    review_signers, closure_signers = _roles(), _roles()
    waiver_signers, article_signers, escalate_to = _roles(), _roles(), _roles()

    class Meta:
        model = ReportClass
        fields: tuple[str, ...] = ReportClass.FIELDS


class _ListEntrySerializer(RecordSerializer):
    class Meta:
        model = ListEntry
        fields = (*ListEntry.FIXED, "label")


class _ExtraFieldSerializer(RecordSerializer):
    class Meta:
        model = ExtraField
        fields = ExtraField.FIXED + ExtraField.FIELDS


class _RiskRuleSerializer(RecordSerializer):
    class Meta:
        model = RiskRule
        fields = RiskRule.FIELDS


def _rows(child: Any, most: int) -> Any:
    return serializers.ListField(child=child, default=list, max_length=most)


class TemplateSerializer(InputSerializer):
    praca_template = serializers.IntegerField(help_text=f"The format: {FORMAT}.")
    name = serializers.CharField(max_length=200)
    about = serializers.CharField(max_length=2000, allow_blank=True, default="")
    number_format = serializers.CharField(default=USUAL_NUMBER)
    labels = serializers.DictField(child=serializers.CharField(), default=dict)
    signers = serializers.DictField(child=RoleListField(), default=dict)
    risk_rule = _RiskRuleSerializer(default=dict)
    extra_fields = _rows(_ExtraFieldSerializer(), MOST_FIELDS)
    classes = _rows(ClassFieldsSerializer(), MOST_CLASSES)
    lists = _rows(_ListEntrySerializer(), MOST_ENTRIES)

    def validate_signers(self, signers: Json) -> Json:
        if not signers.keys() <= set(RuleFor.values):
            raise serializers.ValidationError(f"The steps are: {', '.join(RuleFor.values)}.")
        return signers

    def validate_classes(self, classes: list[Json]) -> list[Json]:
        if len({each["name"].casefold() for each in classes}) < len(classes):
            raise serializers.ValidationError("A class is listed twice.")
        return classes


def read_setup(document: Any) -> Json:
    """With every part, those left out at their defaults."""
    if not isinstance(document, dict) or "praca_template" not in document:
        raise ValidationError("This is not a project template.")
    if document["praca_template"] != FORMAT:
        raise ValidationError("This template is of a later format. Upgrade this site first.")
    serializer = TemplateSerializer(data=document)
    if not serializer.is_valid():
        raise ValidationError(_faults(serializer.errors, "The template")[:10])
    return dict(serializer.validated_data)


def read_file(content: bytes) -> Json:
    if len(content) > LARGEST_FILE:
        raise ValidationError("A template is at most 1 MB.")
    try:
        return read_setup(json.loads(content))  # It finds UTF-8, 16 or 32, with or without a mark.
    except json.JSONDecodeError as error:
        raise ValidationError(f"This is not JSON: {error.msg}, at line {error.lineno}.") from error
    except (ValueError, RecursionError) as error:
        raise ValidationError("This cannot be read as JSON. Save it as UTF-8.") from error


def _faults(errors: Any, place: str) -> list[str]:
    if not isinstance(errors, dict):
        return [f"{place}: {each}" for each in errors]
    parts = ((key + 1 if isinstance(key, int) else key, each) for key, each in errors.items())
    return [fault for key, each in parts for fault in _faults(each, f"{place}, {key}")]
