"""Whoever wrote in C, D or E is still listed as an author, and so cannot sign for S&MA.

The list is not journalled, but the journal shows who belongs on it.
"""

from collections.abc import Iterator
from typing import Any

from django.db.models import Exists, F, OuterRef, Subquery

from praca.audit.findings import Finding, Places
from praca.journal.models import Entry
from praca.journal.stored import read, read_object
from praca.problems.extra import ENGINEER_SECTIONS
from praca.problems.models import ExtraField, Problem, Waiver
from praca.problems.sections import ENGINEER_FIELDS, ROWS

_EDITED = "report.edited"
_ON_A_REPORT = (
    _EDITED,
    "report.sent_to_review",
    "action.done",
    "action.not_done",
    *(f"cause.{verb}" for verb in ("added", "edited", "moved", "struck_out")),
    "cause_file.added",
    "cause_file.removed",
    *(f"{row.NOUN}.{verb}" for row in ROWS.values() for verb in ("added", "edited", "struck_out")),
)
_ON_A_WAIVER = ("waiver.requested", "waiver.edited", "covered_unit.added", "covered_unit.removed")
_READ = ("chain", "sequence", "action", "actor", "actor_name", "before_json", "after_json")


def check_authors(places: Places) -> Iterator[Finding]:
    engineers = ExtraField.objects.filter(section__in=list(ENGINEER_SECTIONS))
    extra = {(row["project"], row["key"]) for row in read(engineers, ("project", "key"))}
    of_waiver = Subquery(Waiver.objects.filter(pk=OuterRef("subject_id")).values("problem"))
    listed = Problem.authors.through.objects.filter(
        problem=OuterRef("report"), user=OuterRef("actor")
    )
    for model, actions, report in (
        (Problem, _ON_A_REPORT, F("subject_id")),
        (Waiver, _ON_A_WAIVER, of_waiver),
    ):
        entries = Entry.objects.filter(subject_type=model._meta.label_lower, action__in=actions)
        unlisted = entries.alias(report=report).filter(~Exists(listed)).order_by("sequence")
        named = set()
        for entry in read(unlisted, (*_READ, "subject_id", "subject_label")):
            who = (entry["subject_id"], entry["actor"])
            if who not in named and (entry["action"] != _EDITED or _is_analysis(entry, extra)):
                named.add(who)
                yield Finding(
                    f"{places.of_chain(entry['chain'])}, {entry['subject_label']}",
                    f"{entry['actor_name']} wrote in it (journal entry {entry['sequence']}) but "
                    "was taken off the report’s authors, and so could sign for S&MA.",
                )


def _is_analysis(entry: dict[str, Any], extra: set[tuple[int, str]]) -> bool:
    before, after = (read_object(entry[side]) or {} for side in ("before_json", "after_json"))
    if after.keys() & ENGINEER_FIELDS:
        return True
    old, new = before.get("extra_fields"), after.get("extra_fields")
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return False
    return any(old.get(key) != new.get(key) and (entry["chain"], key) in extra for key in old | new)
