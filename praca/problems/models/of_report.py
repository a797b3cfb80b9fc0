from typing import Self

from praca.accounts.models import User
from praca.problems.restricted import restricted_from
from praca.projects.models import InProjectQuerySet, Row


class OfReportQuerySet(InProjectQuerySet[Row]):
    """For records that belong to a `problem`, and are hidden with it."""

    def visible_to(self, user: User) -> Self:
        return super().visible_to(user).exclude(problem__in=restricted_from(user))
