"""Setting up a project's classes, lists, labels and number format."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils.text import capfirst

from praca.accounts.models import User
from praca.common.models import assign
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.problems.choices import ReportState
from praca.problems.models import ListEntry, Problem, ReportClass, Terminology
from praca.problems.own_lists import OWN_FIELD
from praca.problems.sections import FIELDS
from praca.problems.services.rules import RULE_KEEPERS
from praca.projects.access import writing
from praca.projects.models import Project
from praca.projects.roles import SIGNERS, Role

MOST_CLASSES, MOST_ENTRIES, LONGEST_LABEL = 20, 300, 40


def add_class(user: User, project: Project, reason: str = "", **values: Any) -> ReportClass:
    with writing(user, project, RULE_KEEPERS):
        if project.report_classes.count() >= MOST_CLASSES:
            raise ValidationError(f"A project can have at most {MOST_CLASSES} classes.")
        row = ReportClass(project=project)
        assign(row, values, ReportClass.FIELDS)
        journal.create(user, "report_class.added", row, reason=reason)
        _fit_among_others(user, row)
        return row


def edit_class(
    user: User, row: ReportClass, version: int, reason: str, **values: Any
) -> ReportClass:
    """Reports keep the rules with which they entered their present step."""
    with writing(user, row.project, RULE_KEEPERS):
        row = ReportClass.objects.get(pk=row.pk)
        row.check_version(version)
        reason = required_text("reason", reason)
        for name in ("name", "rank"):
            # Another name or rank would lower its reports without S&MA's signature.
            differs = values.get(name, getattr(row, name)) != getattr(row, name)
            if differs and row.problems.submitted().exists():
                message = (
                    "Reports have this class, so this cannot change. Retire it, and add another."
                )
                raise ValidationError({name: message})
        journal.update(
            user, "report_class.edited", row, values, allowed=ReportClass.FIELDS, reason=reason
        )
        _fit_among_others(user, row)
        return row


def _fit_among_others(user: User, row: ReportClass) -> None:
    others = row.project.report_classes.exclude(pk=row.pk)
    if not row.retired and (twin := others.filter(rank=row.rank, retired=False).first()):
        raise ValidationError({"rank": f"{twin} has this rank already."})
    for other in others.filter(is_default=True) if row.is_default else ():
        journal.update(user, "report_class.edited", other, {"is_default": False})
    offered = row.project.report_classes.filter(retired=False)
    if (top := offered.last()) and not top.allows_failures:
        name = "allows_failures" if top == row else "retired"
        raise ValidationError({name: f"The highest class, {top}, must allow failures."})


def add_entry(user: User, project: Project, **values: Any) -> ListEntry:
    with writing(user, project, RULE_KEEPERS):
        if project.list_entries.count() >= MOST_ENTRIES:
            raise ValidationError(f"A project’s lists can have at most {MOST_ENTRIES} choices.")
        row = ListEntry(project=project)
        assign(row, values, ListEntry.FIXED + ListEntry.FIELDS)
        journal.create(user, "list_entry.added", row)
        return row


def edit_entry(user: User, row: ListEntry, version: int, **values: Any) -> ListEntry:
    with writing(user, row.project, RULE_KEEPERS):
        row = ListEntry.objects.get(pk=row.pk)
        row.check_version(version)
        if values.get("label", row.label) != row.label:
            holders = row.project.problems.filter(Q((OWN_FIELD[row.field], row)))
            if holders.exclude(state__in=(ReportState.DRAFT, ReportState.ANALYSIS)).exists():
                message = "A signed report has this choice. Retire it, and add another."
                raise ValidationError({"label": message})
        journal.update(user, "list_entry.edited", row, values, allowed=ListEntry.FIELDS)
        return row


def usual_labels() -> dict[str, dict[str, str]]:
    """By kind, what can be labelled, with its usual label."""
    names = [name for section in FIELDS.values() for name in section]
    fields: Any = map(Problem._meta.get_field, names)
    return {
        "state": {each.value: each.label for each in ReportState if each != ReportState.DRAFT},
        "role": {each.value: str(each.label) for each in Role if each in SIGNERS},
        "field": {each.name: str(capfirst(each.verbose_name)) for each in fields},
    }


def set_terminology(
    user: User, project: Project, version: int | None = None, **values: Any
) -> Terminology:
    """`version` is the project's. `labels` replaces all of them."""
    with writing(user, project, RULE_KEEPERS):
        project = Project.objects.get(pk=project.pk)
        if version is not None:
            project.check_version(version)
        if "labels" in values:
            values["labels"] = _checked_labels(values["labels"])
        row, action = Terminology.of(project.pk), "terminology.changed"
        if row.pk:
            journal.update(user, action, row, values, allowed=Terminology.FIELDS, subject=project)
        else:
            assign(row, values, Terminology.FIELDS)
            journal.create(user, action, row, subject=project)
        return row


def _checked_labels(labels: Any) -> dict[str, str]:
    """No label may be another's, whether usual or the team's own: "Closed" must mean closed."""
    if not isinstance(labels, dict) or not all(isinstance(each, str) for each in labels.values()):
        raise ValidationError({"labels": "Give an object of texts by name."})
    usual, kept = usual_labels(), {}
    taken = {
        (kind, label.casefold()): name for kind in usual for name, label in usual[kind].items()
    }
    for key, typed in labels.items():
        (kind, _, name), label = key.partition("."), " ".join(typed.split())
        if name not in usual.get(kind, ()):
            raise ValidationError({"labels": f"There is nothing called {key[:60]!a} to label."})
        if len(label) > LONGEST_LABEL or not label.isprintable():
            raise ValidationError(
                {f"labels.{key}": f"Use at most {LONGEST_LABEL} plain characters."}
            )
        if label and taken.setdefault((kind, label.casefold()), name) != name:
            raise ValidationError({f"labels.{key}": f"Another {kind} is called “{label}”."})
        if label and label != usual[kind][name]:
            kept[key] = label
    return kept
