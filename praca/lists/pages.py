"""A long list of reports, read a page at a time."""

from functools import cached_property
from typing import Any

from django.db.models import F, QuerySet

from praca.common.orm.prepared import prepared
from praca.common.orm.queries import explicit_ordering
from praca.common.orm.related import by_ids
from praca.problems.models import Problem

_FEW = 20_000


class Reports:
    """What a paginator wants of a queryset. It picks ids from an index, then reads those reports.

    `all_of` are the ids of the projects whose submitted reports these are, if none is filtered out.
    """

    def __init__(
        self,
        problems: QuerySet[Problem],
        all_of: list[int] | None = None,
        only: tuple[str, ...] = (),
    ) -> None:
        self.problems, self.all_of, self.only = problems, all_of, only
        self._read: dict[tuple[int, int], list[Problem]] = {}

    @cached_property
    def _count(self) -> int:
        if self.all_of is None:
            return self.problems.count()
        # Numbers have no gaps, and no submitted report is ever deleted.
        return sum(last for project in self.all_of for last in _last_sequence(project))

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, part: slice) -> list[Problem]:
        # A table reads its first page when it is paginated, and again when it is shown.
        if (bounds := (part.start, part.stop)) not in self._read:
            self._read[bounds] = self._page(part)
        return self._read[bounds]

    def _page(self, part: slice) -> list[Problem]:
        if not self._count:
            return []
        return by_ids(Problem, ids_in(self.problems, self._count, part), self.only)


def ids_in(problems: QuerySet[Problem], count: int, part: slice) -> list[int]:
    """The ids of a part of these reports, of which there are `count`."""
    if count <= _FEW and not explicit_ordering(problems):
        # Or the database walks back from the newest report, however old these few are.
        problems = problems.order_by((F("id") + 0).desc())
    return list(problems.values_list("pk", flat=True)[part])


@prepared
def _last_sequence(project_id: int) -> Any:
    numbered = Problem.objects.filter(project=project_id, sequence__isnull=False)
    return numbered.order_by("-sequence").values_list("sequence", flat=True)[:1]
