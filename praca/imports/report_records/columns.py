"""Which columns hold a report's actions, parts, links and attachments.

A file may repeat or number them, so they are found here and not by the fields' aliases. They also
stay among the report's kept columns: its fingerprint is then the same whether or not they are read.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import product

from praca.exchange.cells import Unusable, name_key
from praca.imports.fields import Field, named
from praca.imports.sheet import Sheet
from praca.problems.extra import PREFIX
from praca.projects.models import Project
from praca.projects.roles import REPORTERS

ACTION_TEXT, ACTION_OWNER, ACTION_LIST = "actions.text", "actions.owner", "actions.list"
PART_LIST, FILE_NAMES = "parts.list", "attachments.names"


def _joined(*parts: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(" ".join(words) for words in product(*parts))


_ACTION = ("corrective action", "action", "ca", "capa")
_PART = ("defective part", "failed part", "part", "")
_REPORT = ("ncr", "ncrs", "issue", "issues", "report", "reports", "item", "items", "work items")
_NUMBER = ("number", "no", "")
# By field: its label, and the names of its columns.
_FIELDS: dict[str, tuple[str, tuple[str, ...]]] = {
    ACTION_TEXT: (
        "Corrective action",
        _joined((*_ACTION, "corrective actions", "actions"), ("", "taken", "description", "plan")),
    ),
    ACTION_OWNER: (
        "Action owner",
        _joined(
            (*_ACTION, ""),
            ("owner", "responsible", "responsible person", "responsibility", "actionee"),
        )
        + _joined(_ACTION, ("by", "assignee", "assigned to")),
    ),
    "actions.due_date": (
        "Action due",
        _joined((*_ACTION, ""), ("due", "due date", "target date", "deadline")),
    ),
    "actions.done_date": (
        "Action completed",
        _joined((*_ACTION, ""), ("completed", "done", "implemented"), ("", "on", "date"))
        + _joined((*_ACTION, ""), ("completion date", "date completed"))
        + _joined(_ACTION, ("complete", "closed")),
    ),
    "actions.change_number": (
        "Change order",
        _joined((*_ACTION, ""), ("change order", "eco", "ecn", "ecr", "change request"), _NUMBER)
        + _joined(("change",), ("number", "no")),
    ),
    ACTION_LIST: ("Actions, as exported", ()),
    "parts.name": ("Defective part", _joined(_PART[:3], ("", "name", "description"))),
    "parts.part_number": ("Part’s number", _joined(_PART, ("part number", "part no", "pn"))),
    "parts.serial": ("Part’s serial", _joined(_PART, ("serial", "sn"), _NUMBER)),
    "parts.model": ("Part’s model", _joined(_PART, ("model",), _NUMBER)),
    "parts.lot": (
        "Part’s lot",
        _joined(_PART, ("lot", "batch", "lot/batch", "batch/lot", "heat lot"), (*_NUMBER, "code")),
    ),
    "parts.supplier": (
        "Part’s supplier",
        _joined(_PART, ("supplier", "vendor", "manufacturer"), ("", "name")),
    ),
    PART_LIST: ("Parts, as exported", ()),
    "links.related": (
        "Related to",
        _joined(("related", "linked"), ("", "to", *_REPORT), _NUMBER)
        + _joined(("links", "relates to", "see also", "issue links", "blocks", "blocked by")),
    ),
    "links.duplicate_of": ("Duplicate of", ("duplicate of", "dupe of", "dup of", "duplicates")),
    "links.duplicated_by": ("Duplicated by", ("duplicated by", "is duplicated by")),
    "links.caused_by": ("Caused by report", ("is caused by", *_joined(("caused by",), _REPORT))),
    "links.causes": ("Causes report", _joined(("causes",), _REPORT)),
    FILE_NAMES: (
        "Attached files",
        _joined(
            ("attachment", "photo", "picture", "image", "attached file"),
            ("", "s", "name", "file", "files"),
        )
        + _joined(("files", "file name", "file names")),
    ),
}
_BY_KEY = {name_key(word): name for name, (_, words) in _FIELDS.items() for word in words}
_BY_KEY |= {name_key(word): "parts.part_number" for word in _joined(_PART[:2], ("number", "no"))}
# A list that PRACA exported has these. Its other columns are what an earlier import kept.
_EXPORTED = {"corrective_actions": ACTION_LIST, "defective_parts": PART_LIST}
_EXPORTED_LINKS = "links"
_JIRA_LINK = re.compile(r"(out|in)ward issue link \((.*)\)", re.IGNORECASE)
_JIRA_KINDS = {
    ("out", "duplicate"): "links.duplicate_of",
    ("in", "duplicate"): "links.duplicated_by",
    **{("out", kind): "links.causes" for kind in ("problemincident", "cause", "causes")},
    **{("in", kind): "links.caused_by" for kind in ("problemincident", "cause", "causes")},
}
_CUSTOM_FIELD = re.compile(r"custom field \((.*)\)", re.IGNORECASE)
_SET_NUMBER = re.compile(r"#?\s*(\d+)")
# These describe the report's own article, so by themselves they name no defective part.
_OF_THE_ARTICLE = {
    name_key(word)
    for word in ("part number", "part no", "pn", *_joined(("serial", "sn", "model"), _NUMBER))
}
_SHARED_WITH_PARTS = ("identifier", "unit")

ColumnSet = dict[str, int]  # The place of each column of one action or part, by its field.


def record_fields(project: Project) -> list[Field]:
    names = (lambda user: user.username), str, (lambda user: user.full_name)
    owner = named("working member", project.people(REPORTERS), *names)
    return [
        Field(name, label, **(owner if name == ACTION_OWNER else {}))
        for name, (label, _) in _FIELDS.items()
    ]


def without_record_fields(sheet: Sheet) -> Sheet:
    """The sheet as the report's own fields see it."""
    if not any(map(sheet.has, _FIELDS)):
        return sheet
    return replace(
        sheet,
        places={name: place for name, place in sheet.places.items() if name not in _FIELDS},
        fields={name: each for name, each in sheet.fields.items() if name not in _FIELDS},
    )


@dataclass
class RecordColumns:
    places: dict[str, list[int]]  # By field.
    actions: list[ColumnSet] = field(default_factory=list)
    parts: list[ColumnSet] = field(default_factory=list)

    def labels(self, sheet: Sheet) -> list[str]:
        used = {place for places in self.places.values() for place in places}
        return [sheet.labels[place] for place in sorted(used)]


def find_columns(sheet: Sheet) -> RecordColumns:
    places, numbers = _guess(sheet)
    chosen = {name for name in _FIELDS if name in sheet.choices.columns}
    for name in chosen & sheet.places.keys():
        for other in places.keys() - {name} - chosen:
            places[other] = [place for place in places[other] if place != sheet.places[name]]
    for name in chosen:
        if name not in sheet.places:
            places[name] = []
        elif sheet.places[name] not in places[name]:
            places[name] = [sheet.places[name]]
    if not places[ACTION_TEXT]:
        _drop(places, "actions.")
    if not any(
        name in chosen or _key(sheet.header.names[place]) not in _OF_THE_ARTICLE
        for name in places
        if name.startswith("parts.") and name != PART_LIST
        for place in places[name]
    ):
        _drop(places, "parts.")
    found = {name: at for name, at in places.items() if at}
    return RecordColumns(found, _sets(found, numbers, "actions."), _sets(found, numbers, "parts."))


def show_in_mapping(sheet: Sheet) -> None:
    """Give each field its first column, so that the person sees the guess and can change it."""
    for name, (place, *_) in find_columns(sheet).places.items():
        # A mapped column is refused for one cell such as #N/A, which a guess must not cause.
        if not any(isinstance(row[place], Unusable) for row in sheet.rows.values()):
            sheet.places.setdefault(name, place)


def _key(name: str) -> str:
    return name_key(name.replace("#", " no"))


def _drop(places: dict[str, list[int]], prefix: str) -> None:
    for name in places:
        if name.startswith(prefix) and name not in (ACTION_LIST, PART_LIST):
            places[name] = []


def _guess(sheet: Sheet) -> tuple[dict[str, list[int]], dict[int, int]]:
    """The places of each field; and by place, the number in a name such as "Action 2 due"."""
    names, places, numbers = sheet.header.names, defaultdict[str, list[int]](list), {}
    if all(name in names for name in _EXPORTED):
        for name, target in (*_EXPORTED.items(), (_EXPORTED_LINKS, "links.related")):
            places[target] = [names.index(name)] if name in names else []
        return places, {}
    taken = {place: name for name, place in sheet.places.items() if name not in _FIELDS}
    for place, name in enumerate(names):
        if custom := _CUSTOM_FIELD.fullmatch(name):
            name = custom[1]
        if link := _JIRA_LINK.fullmatch(name):
            target = _JIRA_KINDS.get((link[1].lower(), name_key(link[2])), "links.related")
        else:
            target = _BY_KEY.get(_key(_SET_NUMBER.sub("", name, count=1)), "")
        if target and (place not in taken or _may_share(target, taken[place])):
            places[target].append(place)
            if number := _SET_NUMBER.search(name):
                numbers[place] = int(number[1][:9])
    return places, numbers


def _may_share(target: str, reports_field: str) -> bool:
    if reports_field.startswith(PREFIX):
        return True
    if target.startswith("parts."):
        return reports_field in _SHARED_WITH_PARTS
    return (target, reports_field) in {(ACTION_OWNER, "assignee"), ("actions.due_date", "due_date")}


def _sets(places: dict[str, list[int]], numbers: dict[int, int], prefix: str) -> list[ColumnSet]:
    """Groups the columns by action or part: one set for each column of the leading field."""
    fields = {
        name.removeprefix(prefix): places[name]
        for name in _FIELDS
        if name.startswith(prefix) and name in places and name not in (ACTION_LIST, PART_LIST)
    }
    if not fields:
        return []
    leading = "text" if "text" in fields else max(fields, key=lambda name: len(fields[name]))
    leaders = fields.pop(leading)
    sets = {place: {leading: place} for place in leaders}
    numbered = {numbers.get(place, 1): place for place in leaders if place in numbers}
    numbered.setdefault(1, next((p for p in leaders if p not in numbers), -1))
    for name, columns in fields.items():
        for order, place in enumerate(columns):
            if place in numbers:
                owners = [numbered.get(numbers[place], -1)]
            elif len(columns) == len(leaders):
                owners = [leaders[order]]
            elif len(columns) == 1 and not leaders[0] < place < leaders[-1]:
                owners = leaders
            else:
                owners = [max((p for p in leaders if p < place), default=leaders[0])]
            for leader in (each for each in owners if each in sets):
                sets[leader].setdefault(name, place)
    return list(sets.values())
