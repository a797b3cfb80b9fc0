"""Finding a choice field's rows by what someone types. It never looks beyond the field's own."""

import re
from dataclasses import dataclass
from functools import reduce
from operator import add, or_
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Case, F, Model, Q, When

# A row is known by those of these that its model has. Its `ALSO_FOUND_BY` adds related columns.
NAMES = ("key", "number", "serial", "code", "username", "full_name", "name", "title", "part_number")
# Up to this many are read whole, so that any word of their labels finds them.
MOST_READ = 200
MOST_WORDS, MOST_SUGGESTED = 12, 4


@dataclass(frozen=True)
class Match:
    row: Model
    label: str
    rank: int


SAME_LABEL, SAME_NAME, PARTLY = range(3)


def search(field: Any, text: str) -> tuple[list[Match], int]:
    """The best rows that hold every word, and how many there are in all."""
    text = " ".join(text.replace("\0", " ").split())
    words = re.findall(r"[^\s/():,]+", text)[:MOST_WORDS]
    rows = field.queryset
    names = [each.name for each in rows.model._meta.concrete_fields if each.name in NAMES]
    columns = [*names, *getattr(rows.model, "ALSO_FOUND_BY", ())]
    if words and columns and is_longer(rows, MOST_READ):
        rows = _holding(rows, columns, words, text)
    aliases = {f"searched_{n}": F(column) for n, column in enumerate(columns)}
    read = list(rows.annotate(**aliases)[:MOST_READ])
    unread = rows.count() - MOST_READ if len(read) == MOST_READ else 0
    matches = []
    for row in read:
        label = str(field.label_from_instance(row))
        values = [_folded(getattr(row, alias) or "") for alias in aliases]
        if all(_folded(word) in " ".join([_folded(label), *values]) for word in words):
            matches.append(Match(row, label, _rank(_folded(text), label, values[: len(names)])))
    return sorted(matches, key=lambda match: match.rank), len(matches) + unread


def find_one(field: Any, text: str) -> Model:
    """Part of a name is never enough: SN-12 must not be taken for SN-123."""
    matches, total = search(field, text)
    if not matches:
        raise ValidationError(f"Nothing on offer matches “{text}”.", code="invalid_choice")
    best = [match for match in matches if match.rank == matches[0].rank]
    if matches[0].rank == PARTLY:
        advice = f"“{text}” is not a whole name. Did you mean {_listed(best, total)}?"
    elif len(best) > 1:
        advice = f"“{text}” could be {_listed(best, len(best), total > len(matches))}. Say which."
    else:
        return best[0].row
    raise ValidationError(advice, code="invalid_choice")


def is_longer(rows: Any, length: int) -> bool:
    return bool(rows.order_by()[length:].exists())


def _holding(rows: Any, columns: list[str], words: list[str], text: str) -> Any:
    """Whole names come first, so that they are among the rows read."""

    def any_column(lookup: str, value: str) -> Q:
        return reduce(or_, (Q(**{f"{column}__{lookup}": value}) for column in columns))

    whole = (Case(When(any_column("iexact", each), 1), default=0) for each in {text, *words})
    found = rows.filter(*(any_column("icontains", word) for word in words))
    return found.alias(whole=reduce(add, whole)).order_by(
        "-whole", *rows.model._meta.ordering, "pk"
    )


def _rank(text: str, label: str, names: list[str]) -> int:
    if text == _folded(label):
        return SAME_LABEL
    return SAME_NAME if text and text in names else PARTLY


def _folded(value: object) -> str:
    return " ".join(str(value).casefold().split())


def _listed(matches: list[Match], total: int, uncounted: bool = False) -> str:
    labels = [match.label for match in matches[:MOST_SUGGESTED]]
    if more := total - len(labels):
        labels.append("others" if uncounted else f"{more:,} more")
    return " or ".join(filter(None, (", ".join(labels[:-1]), labels[-1])))
