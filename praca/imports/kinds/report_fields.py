"""The columns of a file of problem reports, and what other trackers call them."""

from dataclasses import replace
from functools import partial
from typing import Any

from django.db.models import CharField

from praca.codes.models import CLOSING_STAGES, DefectCode
from praca.exchange.cells import name_key
from praca.imports.fields import Field, named, of_model, one_of
from praca.problems.choices import ReportKind
from praca.problems.models import ExtraField, ListEntry, Problem
from praca.problems.own_lists import OWN_FIELD
from praca.problems.sections import ENGINEER_FIELDS, FINDER_FIELDS
from praca.projects.models import Project
from praca.projects.roles import CONTRIBUTORS

_FIRST = ("title", "description", "date_identified", "legacy_id", "state", "closed_on", "kind")
_FAULTS = ("nonconformance", "nonconformity", "nc", "ncr", "defect", "failure", "issue", "problem")
ALIASES = {
    "title": (
        "summary",
        "subject",
        "short description",
        "headline",
        "problem",
        "system.title",
        "issue title",
        "ncr title",
        "résumé",
        "zusammenfassung",
        "titel",
        "titre",
        "resumen",
    ),
    "description": (
        "details",
        "problem description",
        "body",
        "narrative",
        "repro steps",
        "system.description",
        "beschreibung",
        "descripción",
        *(f"{noun} description" for noun in _FAULTS),
        *(f"description of {noun}" for noun in _FAULTS),
        "nonconformance",
        "nonconformity",
    ),
    "date_identified": (
        "date",
        "date found",
        "identified",
        "found",
        "created",
        "created at",
        "date created",
        "opened",
        "date opened",
        "date reported",
        "reported",
        "failure date",
        "event date",
        "opened at",
        "created on",
        "creation time",
        "date raised",
        "raised",
        "created date",
        "created at (utc)",
        "system.createddate",
        "creation date",
        "open date",
        "opened date",
        "opened on",
        "reported date",
        "reported on",
        "report date",
        "raised on",
        "ncr date",
        "date issued",
        "issue date",
        "date detected",
        "date discovered",
        "date initiated",
        "date of occurrence",
        "erstellt",
        "création",
        "creada",
    ),
    "legacy_id": (
        "issue key",
        "key",
        "number",
        "id",
        "report number",
        "bug id",
        "reference",
        "ref",
        *(f"{noun} no" for noun in ("report", "problem", "issue", "ticket", "ncr", "pr", "")),
        "ticket",
        "issue id",
        "ncr id",
        "report id",
        "problem id",
        "ncr number",
        "work item id",
        "system.id",
        "iid",
        "vorgangsschlüssel",
        "clé de ticket",
    ),
    "closed_on": (
        "date closed",
        "closed date",
        "closed at",
        "resolved",
        "resolution date",
        "closed",
        "closed at (utc)",
        "close date",
        "closure date",
        "date of closure",
        "resolved date",
        "date resolved",
        "date completed",
    ),
    "identifier": ("part number", "part no", "pn"),
    "containment": ("immediate action",),
    "unit": ("serial", "serial number", "serial no", "sn"),
    "item": ("component", "subsystem"),
    "assignee": ("assigned to",),
    "root_cause": ("cause",),
    "initial_code": ("defect code",),
    "claimed_effectiveness": ("fix effectiveness", "effectiveness"),
}
OPEN = "open"
_STATES = {
    "closed": ("closed", "done", "resolved", "fixed", "complete", "completed"),
    "void": ("void", "voided", "cancelled", "canceled", "withdrawn", "removed"),
    OPEN: (
        "open",
        "new",
        "opened",
        "reopened",
        "to do",
        "backlog",
        "assigned",
        "in progress",
        "in review",
        "analysis",
        "review",
        "action",
        "approval",
        "active",
        "proposed",
        "committed",
    ),
}
STATE_WORDS = {name_key(word): state for state, words in _STATES.items() for word in words}
_STATE_LABELS = {"open": "Open", "closed": "Closed elsewhere", "void": "Void elsewhere"}
_HALF = 0.5


def item_link(project: Project) -> dict[str, Any]:
    names = (lambda item: item.key), str, (lambda item: item.name), (lambda item: item.part_number)
    items = list(project.items.all())
    root = next(item for item in items if item.parent_id is None)
    elsewhere = (lambda item, key=key: key if item is root else "" for key in root.keys_elsewhere)
    return named("item", items, *names, *elsewhere)


def unit_link(project: Project) -> dict[str, Any]:
    elsewhere = (
        lambda unit, key=key: "" if unit.item.parent_id else f"{key}/{unit.serial}"
        for key in project.root_item.keys_elsewhere
    )
    return named("unit", project.units.select_related("item"), str, lambda u: u.serial, *elsewhere)


def report_fields(project: Project) -> list[Field]:
    codes = list(DefectCode.objects.of(project))
    code_names = (lambda c: c.code), str, (lambda c: f"{c.code} {c.name}"), (lambda c: c.name)
    final = [code for code in codes if code.stage in CLOSING_STAGES]
    people = (lambda user: user.username), str, (lambda user: user.full_name)
    special: dict[str, dict[str, Any]] = {
        "title": {"read": lambda text: " ".join(text.split())},
        "date_identified": {"required": True},
        # Elsewhere these are often classes, of which 1 is the worst.
        **{name: {"beside": "understanding"} for name in ("impact", "severity")},
        "legacy_id": {"form": "identifier"},
        "lot_affected": {"form": "identifier"},
        # Often written as "12 of 50". Such a column is kept as text.
        "quantity_affected": {"doubtful": 1},
        # One readable cell is enough, since a failure that is set aside would count for nothing.
        "kind": one_of(ReportKind.choices, nonconformance=("non-conformity", "NC", "NCR"))
        | {"doubtful": 1e-9},
        "item": item_link(project),
        "unit": unit_link(project),
        "initial_code": named("defect code", codes, *code_names),
        "final_code": named("final defect code", final, *code_names),
        "assignee": named("working member", project.people(CONTRIBUTORS), *people)
        | {"doubtful": 1},
    }
    fields = {
        "state": Field(
            "state",
            "State",
            ("status", "ncr status", "system.state"),
            read=_state,
            options=_STATE_LABELS,
        )
    }
    for name in (*FINDER_FIELDS, *ENGINEER_FIELDS, "closed_on", "assignee", "due_date"):
        doubtful = {} if name in _FIRST[:4] else {"doubtful": _HALF}
        if name != "occurrence_of":
            given = doubtful | _cut_if_overlong(name) | special.get(name, {})
            fields[name] = of_model(Problem, name, *ALIASES.get(name, ()), **given)
    fields |= _own_procedure(project, fields)
    extra = [_extra(each) for each in project.extra_fields.filter(retired=False)]
    return [*(fields.pop(name) for name in _FIRST), *fields.values(), *extra]


class OwnChoice(str):
    """A built-in value that the file gave in the team's own words."""

    entry: ListEntry


def _own_procedure(project: Project, usual: dict[str, Field]) -> dict[str, Field]:
    fields = {}
    if classes := list(project.report_classes.filter(retired=False)):
        aliases = ("class", "report_class", "classification", "criticality", "ncr class")
        link = named("class", classes, lambda each: each.name)
        # One readable cell is enough: set aside, a Critical would come in as the default class.
        fields["report_class"] = Field("report_class", "Class", aliases, doubtful=1e-9, **link)
    entries = list(project.list_entries.all())
    for name, own in OWN_FIELD.items():
        if listed := [each for each in entries if each.field == name]:
            fields[name] = replace(usual[name], read=partial(_read_own, listed, usual[name].read))
            fields[own] = of_model(Problem, own, own, **named("choice", listed, str))
    return fields


def _read_own(entries: list[ListEntry], read_usual: Any, text: str) -> Any:
    for entry in entries:
        if not entry.retired and entry.label.casefold() == text.casefold():
            choice = OwnChoice(entry.meaning)
            choice.entry = entry
            return choice
    return read_usual(text)


def _cut_if_overlong(name: str) -> dict[str, Any]:
    """Options that truncate a free-text field.

    Not for the title, which is cut in its own way, nor the identifier, which must stay whole.
    """
    own = Problem._meta.get_field(name)
    free = isinstance(own, CharField) and not own.choices and name not in ("title", "legacy_id")
    return {"longest": getattr(own, "max_length", None)} if free else {}


def _state(text: str) -> str:
    """An unknown word leaves the report open, which hides nothing."""
    return STATE_WORDS.get(name_key(text), OPEN)


def _extra(field: ExtraField) -> Field:
    forms: dict[str, Any] = {ExtraField.Kind.NUMBER: "number", ExtraField.Kind.DATE: "date"}
    return Field(
        field.name,
        field.label,
        (field.key, field.label),
        form=forms.get(field.kind, "text"),
        read=field.read,
        options={each: each for each in field.choices} or None,
        doubtful=_HALF,
    )
