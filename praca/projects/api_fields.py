"""Roles, items and units as fields of a serializer."""

from typing import Any

from django.db.models import Q
from rest_framework import serializers

from praca.projects.models import Item, Project, Unit
from praca.projects.roles import Role, RolesField
from praca.projects.selectors import find_unit
from praca.web.api.input import NamedRecordField, RecordSerializer


class RoleListField(serializers.ListField):
    child = serializers.ChoiceField(Role.choices)


class ItemKeyField(NamedRecordField):
    named_by = "key"

    def find(self, project: Project, name: str) -> Item | None:
        return project.items.filter(key__iexact=name).first()

    def to_representation(self, value: Any) -> str:
        return str(value.key)


class UnitSerialField(NamedRecordField):
    named_by = "serial"

    def find(self, project: Project, name: str) -> Unit | None:
        return find_unit(project, name)

    def also_matches(self, path: str, wanted: Any) -> Q:
        """Rows show a unit as ITEM/serial."""
        item, _, serial = wanted.partition("/")
        unit = path.removesuffix(f"__{self.named_by}")
        return Q(**{f"{unit}__item__key__iexact": item, f"{path}__iexact": serial})


RecordSerializer.serializer_field_mapping[RolesField] = RoleListField
