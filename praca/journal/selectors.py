"""Reading from the journal when a change was made, and what a record held before it."""

import json
from collections import defaultdict
from collections.abc import Collection
from typing import Any

from django.db import models
from django.db.models import OuterRef, Q, Subquery, Value

from praca.common.orm.prepared import Among, listed
from praca.journal.models import Entry


def last_sequence(model: type[models.Model], action: str, subject: str = "") -> Subquery:
    """For a query of `model`: the place in the journal of each row's latest such action.

    A child row names the field that leads to its `subject`.
    """
    owner: Any = model._meta.get_field(subject).related_model if subject else model
    entries = Entry.objects.filter(
        subject_type=owner._meta.label_lower,
        subject_id=OuterRef(subject or "pk"),
        row_id=OuterRef("pk"),
        action=action,
    )
    return Subquery(entries.order_by("-sequence").values("sequence")[:1])


class EarlierValues:
    """What some fields of these records held at any time since entry `since`, in one query."""

    def __init__(
        self, model: type[models.Model], ids: Collection[int], since: int, fields: Collection[str]
    ) -> None:
        label = model._meta.label_lower
        entries = Entry.objects.filter(
            Among("subject_id", Value(listed(ids))),
            subject_type=label,
            row_type=label,
            sequence__gt=since,
        )
        rows = entries.exclude(before_json="{}").order_by("-sequence")
        self._changes: dict[int, list[tuple[int, dict[str, Any]]]] = defaultdict(list)
        for row, sequence, text in rows.values_list("row_id", "sequence", "before_json"):
            before = {
                name: value["id"] if isinstance(value, dict) else value
                for name, value in json.loads(text).items()
                if name in fields
            }
            if before:
                self._changes[row].append((sequence, before))

    def changed(self) -> set[int]:
        return set(self._changes)

    def at(self, row_id: int, sequence: int) -> dict[str, Any]:
        """The plain values at that entry, of the fields that changed later. A link is its id."""
        values: dict[str, Any] = {}
        for changed_at, before in self._changes.get(row_id, ()):
            if changed_at > sequence:
                values |= before
        return values


def signatures_given_in(project: models.Model) -> Q:
    """A signature names its subject by type and id, so only the journal ties it to a project."""
    given = Entry.objects.filter(chain=project.pk, row_type="journal.signature")
    return Q(pk__in=given.values("row_id"))
