import copy
from collections.abc import Callable
from functools import cached_property, partial
from operator import attrgetter
from typing import Any

from django.db.models import Model
from rest_framework import serializers
from rest_framework.fields import SkipField

from praca.common.orm.related import children

_FIELDS: dict[type, Any] = {}


class FastModelSerializer(serializers.ModelSerializer):
    """DRF's way of finding each value is general, and slow over 50 reports of 70 fields."""

    def get_fields(self) -> Any:
        """Worked out from the model once for each class. A copy is bound to each serializer."""
        if type(self) not in _FIELDS:
            _FIELDS[type(self)] = super().get_fields()
        return {name: _copied(field) for name, field in _FIELDS[type(self)].items()}

    def to_representation(self, instance: Any) -> Any:
        if not isinstance(instance, Model):
            return super().to_representation(instance)
        shown = {}
        for field, read in self._readers:
            try:
                value = read(instance)
            except SkipField:
                continue
            shown[field.field_name] = None if value is None else field.to_representation(value)
        return shown

    @cached_property
    def _readers(self) -> list[tuple[Any, Callable[[Any], Any]]]:
        return [(field, _reader(field, self.Meta.model)) for field in self._readable_fields]


def _copied(field: Any) -> Any:
    holds_fields = hasattr(field, "child") or isinstance(field, serializers.BaseSerializer)
    return copy.deepcopy(field) if holds_fields else copy.copy(field)


def _reader(field: Any, model: Any) -> Callable[[Any], Any]:
    columns = (column.name for column in model._meta.concrete_fields)
    if isinstance(field, serializers.ListSerializer):
        if any(link.name == field.source for link in model._meta.related_objects):
            return partial(children, name=str(field.source))
    elif type(field).get_attribute is serializers.Field.get_attribute and field.source in columns:
        return attrgetter(field.source)
    return field.get_attribute
