"""A report as a guest gets it, under the names that members' answers use."""

from typing import Any

from rest_framework import serializers

from praca.accounts.api.fields import UsernameField
from praca.codes.api_fields import DefectCodeField
from praca.guests import shown
from praca.guests.models import Share
from praca.journal.models import Signature
from praca.problems import extra
from praca.problems.models import (
    Attachment,
    CorrectiveAction,
    DefectivePart,
    Problem,
    Verification,
)
from praca.projects.api_fields import ItemKeyField, UnitSerialField
from praca.projects.models import Project
from praca.web.api.input import RecordSerializer


class HostSerializer(RecordSerializer):
    class Meta:
        model = Project
        fields = ("key", "name", "marking")


class ListedSerializer(RecordSerializer):
    """What every share shows. Lists filter by these alone, or they would give away the rest."""

    class Meta:
        model = Problem
        fields = ("number", "state", "title", "date_identified")


class _FieldsSerializer(RecordSerializer):
    item, unit = ItemKeyField(), UnitSerialField()
    initial_code, final_code = DefectCodeField(), DefectCodeField()

    class Meta:
        model = Problem
        fields = tuple(name for names in shown.FIELDS.values() for name in names)


class _PartSerializer(RecordSerializer):
    class Meta:
        model = DefectivePart
        fields = shown.PART


class _ActionSerializer(RecordSerializer):
    owner = UsernameField()

    class Meta:
        model = CorrectiveAction
        fields = shown.ACTION


class _VerificationSerializer(RecordSerializer):
    verified_by = UsernameField()

    class Meta:
        model = Verification
        fields = shown.VERIFICATION


class _SignatureSerializer(serializers.ModelSerializer):
    class Meta:
        model = Signature
        fields = ("step", "role", "signer_name", "signed_at")


class SharedFileSerializer(serializers.ModelSerializer):
    class Meta:
        model = Attachment
        fields = ("id", "name", "caption", "size", "sha256", "media_type")


def report_data(share: Share) -> dict[str, Any]:
    """A section that is not shared is left out, so that it cannot pass for a blank one."""
    problem, letters = share.problem, share.sections
    names = [name for letter in letters for name in shown.FIELDS.get(letter, ())]
    values = _FieldsSerializer(problem).data
    data = {
        **ListedSerializer(problem).data,
        "sections": list(letters),
        **{name: values[name] for name in names},
        "extra_fields": extra.values_in(problem, letters),
        "markdown": [name for name in problem.markdown if name in names],
    }
    if "C" in letters:
        data["parts"] = _PartSerializer(problem.rows("parts"), many=True).data
    if "E" in letters:
        data["actions"] = _ActionSerializer(problem.rows("actions"), many=True).data
    if "F" in letters:
        verified = problem.verification
        data["verification"] = verified and _VerificationSerializer(verified).data
    if "G" in letters:
        data["signatures"] = _SignatureSerializer(shown.signatures_of(share), many=True).data
    return data
