"""Which text of a report is searched, and where it is read from."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, NamedTuple

from django.apps import apps
from django.apps.registry import Apps
from django.db.models import Q, Value

from praca.common.orm.prepared import Among, listed, prepared
from praca.problems.choices import OTHER_ACTION_TYPES
from praca.problems.restricted import reviewed_beside_restricted


class Zone(StrEnum):
    """The columns of the index, weightiest first."""

    NAMES = "names"
    SECTIONS = "sections"
    REMARKS = "remarks"


class Passage(NamedTuple):
    zone: Zone
    origin: str  # The model, then the path of the field: "problem.item__name".
    label: str
    text: str


@dataclass(frozen=True)
class Source:
    model: str
    zone: Zone
    labels: dict[str, str]  # By the path of each field.
    only: dict[str, Any] = field(default_factory=dict)
    report: str = "problem"  # The path from a row to its report.
    app: str = "problems"
    manager: str = "objects"

    @property
    def watched(self) -> set[str]:
        """The row's own fields whose change alters what is indexed."""
        return {path.partition("__")[0] for path in (*self.labels, *self.only)}


def _all(label: str, paths: str) -> dict[str, str]:
    return dict.fromkeys(paths.split(), label)


_STANDING = {"removed": False}
_NAMES = {
    "number": "Number",
    "title": "Title",
    "legacy_id": "Earlier identifier",
    "identifier": "Part, serial or configuration number",
    "unit__serial": "Unit",
}
_SECTIONS = {
    "description": "Description",
    **_all("Item", "item__name item__part_number"),
    "lot_affected": "Lot affected",
    "unit__lot": "Lot of the unit",
    "procedure": "Procedure",
    "location": "Location",
    "test_type": "Test type",
    "measured": "Measured",
    "specified": "Specified",
    "host_computer": "Host computer",
    "containment": "Containment",
    "analysis": "Analysis",
    "root_cause": "Root cause",
    "effect": "Effect",
    "failure_mode": "Failure mode",
    **_all("Defect code", "initial_code__code initial_code__name"),
    **_all("Defect code", "final_code__code final_code__name"),
    "disposition_rationale": "Disposition",
    "no_action_reason": "Reason for no action",
    "extra_fields": "Extra field",
}
_PART_NUMBERS = _all("Defective part", "part_number serial model lot")
_ACTION = _all("Corrective action", "text change_number regression_testing completion_note")
_OTHER_ACTION = _all("Action", "text completion_note")
_OTHER_TYPES = _STANDING | {"type__in": [value for value, _ in OTHER_ACTION_TYPES]}
_CAUSE = _all("Cause tree", "text evidence no_action_reason")
_FAILURE_REVIEW = _all("Failure review board", "finding meeting__minutes")
_CHECK = _all("Effectiveness check", "criterion evidence")
_WORKSHEET = _all(
    "Damage worksheet", "item function causes damage_mode local_effect next_level_effect end_effect"
)
_WAIVER = _all("Waiver", "number requirement rationale other_articles")
_ARTICLE = _all("Article", "unit__serial lot__code work")
_ARTICLE_DECISION = _all("Decision on articles", "statement board_rationale")

SOURCES = (
    Source("problem", Zone.NAMES, _NAMES, report="id"),
    Source("problem", Zone.SECTIONS, _SECTIONS, report="id"),
    Source("problem", Zone.REMARKS, {"imported_columns": "Imported column"}, report="id"),
    Source("defectivepart", Zone.NAMES, _PART_NUMBERS, _STANDING),
    Source("defectivepart", Zone.SECTIONS, _all("Defective part", "name supplier"), _STANDING),
    Source("correctiveaction", Zone.SECTIONS, _ACTION, _STANDING),
    Source("correctiveaction", Zone.SECTIONS, _OTHER_ACTION, _OTHER_TYPES, manager="every_type"),
    Source("causenode", Zone.SECTIONS, _CAUSE, _STANDING),
    Source("failurereview", Zone.REMARKS, _FAILURE_REVIEW, _STANDING),
    Source("effectivenesscheck", Zone.REMARKS, _CHECK, app="effectiveness"),
    Source("damageeffect", Zone.SECTIONS, _WORKSHEET, _STANDING),
    Source("verification", Zone.SECTIONS, {"evidence": "Verification"}, {"withdrawn": False}),
    Source("comment", Zone.REMARKS, {"text": "Comment"}),
    Source("dissent", Zone.REMARKS, {"text": "Dissent", "answer": "Answer to a dissent"}),
    Source("agendaitem", Zone.REMARKS, {"rationale": "Board decision"}),
    Source("vote", Zone.REMARKS, {"comment": "Board vote"}, report="item__problem"),
    Source("waiver", Zone.REMARKS, _WAIVER),
    Source("articleline", Zone.REMARKS, _ARTICLE, {"struck_out": False}, app="articles"),
    Source("articledecision", Zone.REMARKS, _ARTICLE_DECISION, app="articles"),
    Source("attachment", Zone.REMARKS, _all("Attachment", "name caption"), _STANDING),
)


# While an import outgrows its table's statistics, PostgreSQL may test every row against the ids.
# It would then parse the prepared query's list again for each row.
_MOST_PREPARED, _MOST_PARAMETERS = 100, 30_000


def passages(
    ids: Collection[int], registry: Apps = apps, sources: Sequence[Source] = SOURCES
) -> dict[int, list[Passage]]:
    """The texts of these reports, by id, in one query for each source."""
    found = defaultdict(list)
    for source in sources if ids else ():
        try:
            model = registry.get_model(source.app, source.model)
        except LookupError:
            continue  # A migration from before that table.
        if registry is not apps:
            # A migration's model lacks the fields that came after it.
            known = {
                p: text for p, text in source.labels.items() if hasattr(model, p.split("__")[0])
            }
            source = replace(source, labels=known)
            if not (known and all(hasattr(model, name) for name in source.only)):
                continue
        if _MOST_PREPARED < len(ids) <= _MOST_PARAMETERS:
            rows = getattr(model, source.manager).filter(among(source.report, ids), **source.only)
            rows = rows.values_list(source.report, *source.labels)
        elif registry is apps:
            rows = _texts_of(listed(ids), place=SOURCES.index(source))
        else:
            rows = _texts(model, source, Value(listed(ids)))
        for report, *values in rows:
            for (path, label), value in zip(source.labels.items(), values, strict=True):
                for text in value.values() if isinstance(value, dict) else [value]:
                    if text not in ("", None):
                        origin = f"{source.model}.{path}"
                        found[report].append(Passage(source.zone, origin, label, str(text)))
    if registry is apps:
        _drop_restricted_minutes(found)
    return found


def _drop_restricted_minutes(found: dict[int, list[Passage]]) -> None:
    """One report must not be found by what a meeting said of another, which is restricted."""
    origin = "failurereview.meeting__minutes"
    heard = [pk for pk, own in found.items() if any(each.origin == origin for each in own)]
    for pk in set(heard) & reviewed_beside_restricted() if heard else ():
        found[pk] = [each for each in found[pk] if each.origin != origin]


def among(path: str, ids: Collection[int]) -> Q:
    """An import's reports are a range, which is far quicker to compile than a list."""
    first, last = min(ids), max(ids)
    if len(set(ids)) == last - first + 1:
        return Q(**{f"{path}__gte": first, f"{path}__lte": last})
    return Q(**{f"{path}__in": ids})


def _texts(model: Any, source: Source, ids: Any) -> Any:
    rows = getattr(model, source.manager).filter(Among(source.report, ids), **source.only)
    return rows.values_list(source.report, *source.labels)


@prepared
def _texts_of(ids: str, *, place: int) -> Any:
    source = SOURCES[place]
    return _texts(apps.get_model(source.app, source.model), source, ids)
