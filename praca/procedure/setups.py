"""A project's set-up as one JSON document: saved to a file, copied, or shipped as a template."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from praca.accounts.models import User
from praca.common.types import Json
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.journal.models import Entry
from praca.journal.values import snapshot
from praca.problems.choices import RuleFor
from praca.problems.models import ExtraField, ListEntry, ReportClass, RiskRule, Terminology
from praca.problems.services import extra_fields, rules
from praca.problems.workflow import DEFAULT_SIGNERS, signing_rules
from praca.procedure import services
from praca.procedure.setup_file import FORMAT, read_setup
from praca.projects.access import writing
from praca.projects.models import Project
from praca.projects.roles import ADMINS

SHIPPED = ("nasa-glenn", "ecss", "as9100")
_FOLDER = Path(__file__).parent / "shipped"


def shipped(name: str) -> Json:
    return read_setup(json.loads((_FOLDER / f"{name}.json").read_text("utf-8")))


def setup_of(project: Project) -> Json:
    """Without what is retired."""

    def rows(relation: Any, names: tuple[str, ...]) -> list[Json]:
        kept = [name for name in names if name != "retired"]
        return [snapshot(row, kept) for row in relation.filter(retired=False)]

    extras = rows(project.extra_fields, ExtraField.FIXED + ExtraField.FIELDS)
    gone = {each.name for each in project.extra_fields.filter(retired=True)}
    classes = rows(project.report_classes, ReportClass.FIELDS)
    for each in classes:
        each["required"] = [name for name in each["required"] if name not in gone]
    return {
        "praca_template": FORMAT,
        "name": f"The set-up of {project.key}",
        "about": "",
        **snapshot(Terminology.of(project.pk), Terminology.FIELDS),
        "signers": signing_rules(project),
        "risk_rule": snapshot(RiskRule.of(project.pk), RiskRule.FIELDS),
        "extra_fields": extras,
        "classes": classes,
        "lists": rows(project.list_entries, ListEntry.FIXED + ListEntry.FIELDS),
    }


def apply_setup(
    user: User, project: Project, setup: Json, reason: str, version: int | None = None
) -> list[Entry]:
    """All or none. Gives what changed. `setup` comes from `read_setup`.

    Classes and choices that it lacks are retired. Extra fields that it lacks stay.
    """
    with writing(user, project, ADMINS):
        project = Project.objects.get(pk=project.pk)
        if version is not None:
            project.check_version(version)
        reason, first = required_text("reason", reason), journal.next_sequence(project.pk)
        _rules(user, project, setup, reason)
        _extra_fields(user, project, setup["extra_fields"])
        _classes(user, project, setup["classes"], reason)
        _lists(user, project, setup["lists"])
        changes = list(Entry.objects.filter(chain=project.pk, sequence__gte=first))
        project.refresh_from_db()
        journal.note(
            user, "template.applied", project, reason=f"{setup['name']}: {reason}", advance=True
        )
        return changes[::-1]


def preview_setup(user: User, project: Project, setup: Json) -> list[Entry]:
    """What applying it would change, found by applying it and rolling back."""
    with transaction.atomic():
        changes = apply_setup(user, project, setup, "A preview.")
        transaction.set_rollback(True)
    return changes


@contextmanager
def _naming(place: str) -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        found = error.update_error_dict({}).items()
        faults = (
            f"{'' if name == '__all__' else f'{name}: '}{' '.join(ValidationError(each).messages)}"
            for name, each in found
        )
        raise ValidationError(f"{place}: {' '.join(faults)}") from error


def _rules(user: User, project: Project, setup: Json, reason: str) -> None:
    terms = {name: setup[name] for name in Terminology.FIELDS}
    if terms != snapshot(Terminology.of(project.pk), Terminology.FIELDS):
        with _naming("Numbers and labels"):
            services.set_terminology(user, project, **terms)
    now = signing_rules(project)
    for step in RuleFor:
        roles = setup["signers"].get(step, [role.value for role in DEFAULT_SIGNERS[step]])
        if set(roles) != set(now[step]):
            with _naming(f"Signers of “{step.label}”"):
                rules.set_signing_rule(user, project, step.value, roles, reason)
    risk = snapshot(RiskRule(), RiskRule.FIELDS) | setup["risk_rule"]
    if risk != snapshot(RiskRule.of(project.pk), RiskRule.FIELDS):
        with _naming("The risk rule"):
            rules.set_risk_rule(user, project, reason, **risk)


def _whole(model: Any, values: Json, names: tuple[str, ...]) -> Json:
    """With the default of each field that the template leaves out."""
    return snapshot(model(), names) | {name: values[name] for name in names if name in values}


def _extra_fields(user: User, project: Project, wanted: list[Json]) -> None:
    for values in wanted:
        with _naming(f"The extra field “{values['label']}”"):
            row = project.extra_fields.filter(key=values["key"]).first()
            if row is None:
                extra_fields.add_extra_field(user, project, **values)
            elif (row.kind, row.section) != (values["kind"], values["section"]):
                raise ValidationError("The project has this key, with another type or section.")
            else:
                changes = _whole(ExtraField, values, ExtraField.FIELDS)
                extra_fields.edit_extra_field(user, row, row.version, **changes)


def _classes(user: User, project: Project, wanted: list[Json], reason: str) -> None:
    """From the highest, since at each point the highest on offer must allow failures."""
    for row in project.report_classes.filter(retired=False):
        if row.name.casefold() not in {values["name"].casefold() for values in wanted}:
            journal.update(user, "report_class.edited", row, {"retired": True}, reason=reason)
    for values in sorted(wanted, key=lambda each: -each["rank"]):
        with _naming(f"The class “{values['name']}”"):
            if found := project.report_classes.filter(name__iexact=values["name"]).first():
                changes = _whole(ReportClass, values, ReportClass.FIELDS) | {"name": found.name}
                services.edit_class(user, found, found.version, reason, **changes)
            else:
                services.add_class(user, project, reason, **values)


def _lists(user: User, project: Project, wanted: list[Json]) -> None:
    kept = set()
    for values in wanted:
        with _naming(f"The choice “{values['label']}”"):
            rows = project.list_entries.filter(field=values["field"], label__iexact=values["label"])
            row = rows.first() or services.add_entry(user, project, **values)
            if row.meaning != values["meaning"]:
                raise ValidationError(f"In this project it means {row.meaning_label}.")
            kept.add(services.edit_entry(user, row, row.version, retired=False).pk)
    for row in project.list_entries.filter(retired=False).exclude(pk__in=kept):
        services.edit_entry(user, row, row.version, retired=True)
