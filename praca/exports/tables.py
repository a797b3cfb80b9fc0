"""Which rows are a project's. A test fails on a journalled model that is named nowhere here."""

from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.db.models import Q

from praca.audit.scope import DECLARED, JOURNALLED, journalled_fields
from praca.journal.models import Entry
from praca.problems.choices import State
from praca.projects.models import Project

USERS, JOURNAL, AUTHORS = "accounts.user", "journal.entry", "problems.problem_authors"
# Who someone is, and nothing of how they sign in or where they are reached.
USER_FIELDS = ("id", "username", "full_name")

# The way from each model to its project.
_WAYS = {
    "codes.retirement": "project",
    "discrepancies.discrepancy": "project",
    "growth.campaign": "project",
    "growth.casefailure": "run__project",
    "growth.changerequest": "project",
    "growth.factor": "project",
    "growth.faultclass": "campaign__project",
    "growth.grading": "project",
    "growth.placement": "problem__project",
    "growth.run": "project",
    "growth.testtype": "campaign__project",
    "imports.acceptance": "project",
    "imports.import": "project",
    "problems.agendaitem": "meeting__project",
    "problems.attachment": "problem__project",
    "problems.comment": "problem__project",
    "problems.correctiveaction": "problem__project",
    "problems.coveredunit": "waiver__project",
    "problems.damageeffect": "problem__project",
    "problems.defectivepart": "problem__project",
    "problems.dissent": "problem__project",
    "problems.extrafield": "project",
    "problems.link": "problem__project",
    "problems.meeting": "project",
    AUTHORS: "problem__project",
    "problems.riskrule": "project",
    "problems.seat": "meeting__project",
    "problems.signingrule": "project",
    "problems.verification": "problem__project",
    "problems.vote": "item__meeting__project",
    "problems.waiver": "project",
    "projects.item": "project",
    "projects.membership": "project",
    "projects.project": "pk",
    "projects.standin": "project",
    "projects.unit": "project",
    "status.constraint": "problem__project",
    "status.issuedreport": "project",
    "status.milestone": "project",
    "status.schedule": "project",
    **DECLARED,
}


def _signed_in(project: Project) -> Q:
    """A signature names its subject by type and id, so only the journal ties it to a project."""
    given = Entry.objects.filter(chain=project.pk, row_type="journal.signature")
    return Q(pk__in=given.values("row_id"))


_CONDITIONS = {
    "codes.defectcode": lambda project: Q(project=None) | Q(project=project),
    "journal.signature": _signed_in,
    "problems.problem": lambda project: Q(project=project) & ~Q(state=State.DRAFT),
}

EXPORTED = frozenset({*_WAYS, *_CONDITIONS, USERS})

# Journalled models that are no part of a project's record, each with the reason.
LEFT_OUT = {"webhooks.webhook": "A setting of the site"}


def rows_of(label: str, project: Project) -> Any:
    rows = apps.get_model(label)._base_manager.order_by("pk")  # With the void ones.
    if label in _CONDITIONS:
        return rows.filter(_CONDITIONS[label](project))
    rows = rows.filter(**{_WAYS[label]: project.pk})
    under_a_report = _WAYS[label].startswith("problem__")
    return rows.exclude(problem__state=State.DRAFT) if under_a_report else rows


def tables_of(project: Project) -> Iterator[tuple[str, Any, list[Any]]]:
    """Each table's name, rows and fields, but for the users, who are found from the others."""
    for label in (*JOURNALLED, AUTHORS):
        if label != USERS and label not in LEFT_OUT:
            rows = rows_of(label, project)
            yield label, rows, [rows.model._meta.pk, *journalled_fields(rows.model)]
    entries = Entry.objects.filter(chain=project.pk).order_by("sequence")
    yield JOURNAL, entries, journalled_fields(Entry)
