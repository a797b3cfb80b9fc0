"""Telling S&MA that a part number of one of their projects has failed in another."""

from collections import defaultdict
from collections.abc import Iterator

from django.db.models import QuerySet

from praca.common.orm.prepared import prepared
from praca.common.orm.related import linked
from praca.common.part_numbers import says_nothing, spelling
from praca.common.wording import first_few
from praca.journal.values import sha256
from praca.notices.causes.act import Act
from praca.notices.models import NoticeKind
from praca.notices.posting import News
from praca.problems.choices import ReportState
from praca.problems.models import DefectivePart, Problem
from praca.projects.models import Item, Membership
from praca.projects.roles import Role

_COMPARED = ("item", "kind", "counts_as_failure", "seen_in_run", "part_number")


@prepared
def _memberships_elsewhere(project_id: int) -> QuerySet[Membership]:
    """Of this project's members, since nobody else may hear of its reports."""
    members = Membership.objects.filter(project=project_id, active=True).values("user")
    elsewhere = Membership.objects.filter(user__in=members, active=True)
    return elsewhere.exclude(project=project_id).select_related("project")


def failed(act: Act) -> Iterator[News]:
    problem = act.subject
    if not (act.changed(*_COMPARED) and problem.called_a_failure) or problem.dropped:
        return
    if not (numbers := _part_numbers(problem, act.entry.action)):
        return
    here, people = act.team.holding(frozenset({Role.SMA})), defaultdict(set)
    for each in _memberships_elsewhere(problem.project_id):
        if Role.SMA in each.roles or each.user_id in here:
            people[each.project].add(each.user_id)
    for project, told in people.items():
        if shared := sorted(numbers.keys() & _known_in(project.pk)):
            named = first_few([numbers[key] for key in shared], 3)
            headline = f"Part {named} failed in {problem}, and {project} has it too"
            once = f"same-part:{problem.pk}:{project.pk}:{sha256(' '.join(shared))[:16]}"
            yield News(NoticeKind.SAME_PART, told, problem, headline, once=once)


def _part_numbers(problem: Problem, action: str) -> dict[str, str]:
    """As typed, by their spelling without case, spaces or punctuation."""
    parts = [] if action == "report.submitted" else problem.rows("parts")  # A draft has none.
    typed = [linked(problem, "item").part_number, *(part.part_number for part in parts)]
    return {spelling(each).bare: each for each in typed if not says_nothing(each)}


def _known_in(project_id: int) -> set[str]:
    parts = DefectivePart.objects.filter(problem__project=project_id, removed=False)
    rows = (Item.objects.filter(project=project_id), parts.exclude(problem__state=ReportState.VOID))
    numbers = (each.order_by().values_list("part_number", flat=True).distinct() for each in rows)
    return {spelling(number).bare for each in numbers for number in each}
