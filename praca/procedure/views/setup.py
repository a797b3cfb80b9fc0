"""The pages on which a team sets up its procedure."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone

from praca.journal.models import Entry
from praca.problems.labels import role_label
from praca.problems.models import ListEntry, ReportClass, Terminology
from praca.problems.models.report_class import SIGNER_FIELDS
from praca.problems.services.rules import RULE_KEEPERS
from praca.procedure import forms, services
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.web.pages import Done, form_page


def _back(request: ProjectRequest, anchor: str = "") -> str:
    return reverse("procedure", args=[request.project.key]) + anchor


def _facts(row: ReportClass, fields: dict[str, str]) -> dict[str, str]:
    def roles(names: list[str]) -> str:
        return ", ".join(role_label(row.project_id, each) for each in names)

    unit = "working days" if row.working_days else "days"
    days = ((name.removesuffix("_days"), getattr(row, name)) for name in row.DEADLINES)
    late = f", after {row.escalation_days} days" if row.escalation_days else ""
    signers = zip(("Review", "Closure", "Waiver", "Articles"), SIGNER_FIELDS, strict=True)
    return {
        "Needed for review": " · ".join(
            ["Kind", "Disposition", *map(fields.__getitem__, row.required)]
        ),
        **{f"{step} signed by": roles(getattr(row, name)) for step, name in signers},
        "The board decides": row.get_board_display(),
        "The customer approves": row.get_customer_display(),
        f"Deadlines, in {unit}": ", ".join(f"{kind} {n}" for kind, n in days if n is not None),
        "Escalated to": roles(row.escalate_to) and roles(row.escalate_to) + late,
    }


@project_page
def procedure(request: ProjectRequest) -> HttpResponse:
    project = request.project
    terms, entries = Terminology.of(project.pk), list(project.list_entries.all())
    fields, usual = forms.requirable(project), services.usual_labels()
    labels = ((key.partition("."), label) for key, label in terms.labels.items())
    context = {
        "classes": [(row, _facts(row, fields)) for row in project.report_classes.all()],
        "lists": [(of, [each for each in entries if each.field == of]) for of in ListEntry.Of],
        "example": terms.number(project.key, 1, timezone.localdate()),
        "labels": sorted(
            (kind, usual.get(kind, {}).get(name, name), label) for (kind, _, name), label in labels
        ),
        "editable": request.roles & RULE_KEEPERS,
    }
    return render(request, "procedure/procedure.html", context)


@project_page
def class_form(request: ProjectRequest, pk: int | None = None) -> HttpResponse:
    require_role(request.roles, RULE_KEEPERS)
    project = request.project
    row = None if pk is None else get_object_or_404(project.report_classes, pk=pk)
    highest = project.report_classes.last()

    def save(**values: Any) -> Done:
        if row:
            services.edit_class(request.user, row, **values)
        else:
            services.add_class(request.user, project, **values)
        return Done(_back(request, "#classes"), "Saved.")

    return form_page(
        request,
        forms.ClassForm,
        save,
        record=row,
        form_options={"instance": row or ReportClass(rank=highest.rank + 10 if highest else 10)},
        template="procedure/class_form.html",
        title=f"The class {row}" if row else "Add a class",
        about="Procedure",
        back=_back(request),
        entries=row and Entry.objects.about(row),
    )


@project_page
def new_entry(request: ProjectRequest, field: str) -> HttpResponse:
    require_role(request.roles, RULE_KEEPERS)

    def save(**values: Any) -> Done:
        services.add_entry(request.user, request.project, field=field, **values)
        return Done(_back(request, "#lists"), "Added.")

    return form_page(
        request,
        forms.NewEntryForm,
        save,
        form_options={"instance": ListEntry(field=field)},
        title=f"{ListEntry.Of(field).label}: add a choice",
        intro="Once this list has a choice, reports offer it in place of the built-in list.",
        about="Procedure",
        back=_back(request),
    )


@project_page
def edit_entry(request: ProjectRequest, pk: int) -> HttpResponse:
    require_role(request.roles, RULE_KEEPERS)
    row = get_object_or_404(request.project.list_entries, pk=pk)

    def save(**values: Any) -> Done:
        services.edit_entry(request.user, row, **values)
        return Done(_back(request, "#lists"), "Saved.")

    return form_page(
        request,
        forms.EntryForm,
        save,
        record=row,
        form_options={"instance": row},
        title=row.in_full,
        about="Procedure",
        back=_back(request),
        entries=Entry.objects.about(row),
    )


@project_page
def terminology(request: ProjectRequest) -> HttpResponse:
    require_role(request.roles, RULE_KEEPERS)

    def save(version: int, number_format: str, **typed: str) -> Done:
        labels = {name.removeprefix("labels."): label for name, label in typed.items()}
        values = {"number_format": number_format, "labels": labels}
        services.set_terminology(request.user, request.project, version, **values)
        return Done(_back(request, "#words"), "Saved.")

    return form_page(
        request,
        forms.TerminologyForm,
        save,
        record=request.project,
        form_options={"instance": Terminology.of(request.project.pk)},
        title="Numbers and labels",
        intro="Leave a label blank to keep the usual one. The API and exports keep their names.",
        about="Procedure",
        back=_back(request),
    )
