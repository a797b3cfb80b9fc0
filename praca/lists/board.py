"""The report list as a board, with a column for each state."""

from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import QuerySet

from praca.common.orm.related import by_ids
from praca.lists.groups import GROUPINGS, groups_of
from praca.lists.pages import ids_in
from praca.lists.table import ProblemTable
from praca.problems.choices import OPEN_STATES, ReportState
from praca.problems.labels import state_label
from praca.problems.models import Problem

MOST_CARDS = 15


class Lane(NamedTuple):
    state: ReportState
    total: int
    cards: list[str]
    label: str = ""

    @property
    def left_out(self) -> int:
        return max(self.total - len(self.cards), 0)


def lanes_of(
    problems: QuerySet[Problem], table: ProblemTable, state: str = "", project_id: int | None = None
) -> Iterator[Lane]:
    """`state` is the filter of that name. The cards show the columns of the `table`."""
    states = [each for each in ReportState if each != ReportState.DRAFT]
    if state:
        states = [each for each in states if each in (OPEN_STATES if state == "open" else [state])]
    counts = {group.key: group.count for group in groups_of(problems, GROUPINGS["state"])}
    ids = [
        pk
        for each in states
        for pk in ids_in(problems.filter(state=each), counts.get(each, 0), slice(MOST_CARDS))
    ]
    shown = by_ids(Problem, list(dict.fromkeys(ids)), table.fields)
    cards = list(zip(shown, table.cards(shown), strict=True))
    for each in states:
        own = [card for row, card in cards if row.state == each]
        yield Lane(each, counts.get(each, 0), own, state_label(project_id, each))
