"""Links between reports of different projects, as one reader may see them."""

from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet

from praca.accounts.models import User
from praca.common.orm.prepared import prepared
from praca.problems.choices import LinkKind
from praca.problems.links import Tie
from praca.problems.models import CrossProjectLink, Problem
from praca.problems.models.problem import full_number, has_number
from praca.problems.selectors import find_problem
from praca.projects.models import Project


class CrossProjectTies(NamedTuple):
    shown: list[Tie]
    hidden: list[CrossProjectLink]  # Its own links to reports that the reader cannot see.


@prepared
def _links_of(pk: int) -> QuerySet[CrossProjectLink]:
    return CrossProjectLink.objects.filter(Q(problem=pk) | Q(target_id=pk), removed=False)


def cross_project_ties(problem: Problem, reader: User) -> CrossProjectTies:
    """A link that an unseen report holds leaves no trace here."""
    ties, links = CrossProjectTies([], []), _links_of(problem.pk)
    if not links:
        return ties
    ends = {pk for link in links for pk in (link.problem_id, link.target_id)}
    seen = Problem.objects.visible_to(reader).select_related("project").in_bulk(ends)
    for link in links:
        outgoing = link.problem_id == problem.pk
        if other := seen.get(link.target_id if outgoing else link.problem_id):
            ties.shown.append(Tie(LinkKind(link.kind), other, outgoing))
        elif outgoing:
            ties.hidden.append(link)
    return ties


def find_link_target(user: User, project: Project, number: str) -> Problem:
    """In this project, or another of the user's. An unseen one is refused as if it were not."""
    try:
        return find_problem(project, number)
    except ValidationError:
        others = Problem.objects.visible_to(user).submitted().exclude(project=project)
        found: Problem | None = others.filter(has_number(full_number(number))).first()
        if found is None:
            raise
        return found
