"""Which of a report's actions or parts a row's are, though either was edited since."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from praca.imports.report_records.cells import Values
from praca.journal.models import Entry
from praca.problems.models import Problem

Test = Callable[[Values, Values], bool]  # Given what the file states, and what is stored.


@dataclass(eq=False)
class StoredRow:
    row: Any
    earlier: list[Values] = field(default_factory=list)  # Each version in the journal.
    imported: bool = False

    @property
    def values(self) -> Values:
        return vars(self.row)


def stored_rows(model: Any, report_ids: list[int], undone: set[int]) -> dict[int, list[StoredRow]]:
    """By report id. Includes rows that a person removed, so that no import brings one back."""
    rows = model.objects.filter(problem__in=report_ids).order_by("removed", "pk")
    stored = {row.pk: StoredRow(row) for row in rows}
    entries = Entry.objects.filter(
        subject_type=Problem._meta.label_lower,
        subject_id__in=report_ids,
        row_type=model._meta.label_lower,
    )
    for entry in entries.order_by("sequence").only("row_id", "after_json", "reason"):
        if (each := stored.get(entry.row_id)) is None:
            continue  # An action of another type than corrective.
        if each.earlier:
            each.earlier.append(each.earlier[-1] | entry.after)
        else:
            each.earlier, each.imported = [entry.after], entry.reason.startswith("Import ")
    by_report = defaultdict(list)
    for each in stored.values():
        if each.row.pk not in undone:
            by_report[each.row.problem_id].append(each)
    return by_report


def pair(
    stated: Sequence[Values], stored: Sequence[StoredRow], sure: Sequence[Test], likely: Test
) -> list[StoredRow | None]:
    """For each stated row, its stored row or None. `likely` only matches imported rows."""
    rules: list[Callable[[Values, StoredRow], bool]] = []
    for test in sure:
        rules += [partial(_passes_now, test), partial(_passed_earlier, test)]
    rules.append(lambda new, old: old.imported and not old.row.removed and likely(new, old.values))
    found: list[StoredRow | None] = [None] * len(stated)
    free = list(stored)
    for rule in rules:
        for place, values in enumerate(stated):
            if found[place] is None and (old := next((e for e in free if rule(values, e)), None)):
                found[place] = old
                free.remove(old)
    return found


def _passes_now(test: Test, stated: Values, stored: StoredRow) -> bool:
    return test(stated, stored.values)


def _passed_earlier(test: Test, stated: Values, stored: StoredRow) -> bool:
    return any(test(stated, values) for values in stored.earlier)
