from collections.abc import Iterator

from django.urls import reverse

from praca.accounts.models import User
from praca.inbox.rows import Details, Row
from praca.problems.cause_tree import CauseTree
from praca.problems.choices import CauseState, ReportState
from praca.problems.models import CauseNode, Problem


def rows(user: User) -> Iterator[Row]:
    """A row for each report in which this person owns an open cause."""
    owned = CauseNode.objects.filter(owner=user, state=CauseState.OPEN, removed=False)
    reports = Problem.objects.visible_to(user).filter(
        state=ReportState.ANALYSIS, pk__in=owned.values("problem")
    )
    for problem in reports.select_related("project").prefetch_related("causes"):
        mine = [
            str(branch.node)
            for branch in CauseTree(problem).walk()
            if branch.node.owner_id == user.pk and branch.state == CauseState.OPEN
        ]
        if mine:
            tree = reverse("causes", args=[problem.project.key, problem.number])
            words = (str(problem), problem.title, problem.get_absolute_url(), "Look into a cause")
            yield Row(problem.pk, ["cause"], Details(*words, "Open the tree", tree, mine[0]))
