"""Roles, items and units as fields of a serializer."""

from typing import Any

from rest_framework import serializers

from praca.projects.models import Project
from praca.projects.roles import Role, RolesField
from praca.projects.selectors import find_unit
from praca.web.api.input import Named, RecordBody


class RolesJSON(serializers.ListField):
    child = serializers.ChoiceField(Role.choices)


class ItemKey(Named):
    named_by = "key"

    def find(self, project: Project, name: str) -> Any:
        return project.items.filter(key__iexact=name).first()

    def to_representation(self, value: Any) -> str:
        return str(value.key)


class UnitSerial(Named):
    named_by = "serial"

    def find(self, project: Project, name: str) -> Any:
        return find_unit(project, name)


RecordBody.serializer_field_mapping[RolesField] = RolesJSON
