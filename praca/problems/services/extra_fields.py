"""Defining a project's own fields."""

from typing import Any

from django.core.exceptions import ValidationError

from praca.accounts.models import User
from praca.common.models import assign
from praca.journal import services as journal
from praca.problems.choices import ReportState
from praca.problems.models import ExtraField
from praca.projects.access import writing
from praca.projects.models import Project
from praca.projects.roles import ADMINS

MOST_FIELDS = 100


def add_extra_field(user: User, project: Project, **values: Any) -> ExtraField:
    with writing(user, project, ADMINS):
        if project.extra_fields.count() >= MOST_FIELDS:
            raise ValidationError(f"A project can have at most {MOST_FIELDS} fields of its own.")
        field = ExtraField(project=project)
        assign(field, values, ExtraField.FIXED + ExtraField.FIELDS)
        journal.create(user, "extra_field.added", field)
        return field


def edit_extra_field(user: User, field: ExtraField, version: int, **values: Any) -> ExtraField:
    with writing(user, field.project, ADMINS):
        field = ExtraField.objects.get(pk=field.pk)
        field.check_version(version)
        if values.get("label", field.label) != field.label:
            # Another label could give a signed value another meaning, or another unit.
            holders = field.project.problems.filter(extra_fields__has_key=field.key)
            unlocked = (ReportState.DRAFT, ReportState.ANALYSIS)
            if signed := holders.exclude(state__in=unlocked, relevant=True).first():
                message = f"{signed} has a value here, and is locked. Retire it, and add another."
                raise ValidationError({"label": message})
        journal.update(user, "extra_field.edited", field, values, allowed=ExtraField.FIELDS)
        return field
