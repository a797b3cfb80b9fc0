"""A report's causes as a tree, and what the tree still lacks for review."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from praca.common.errors import Missing
from praca.common.orm.related import read_related_of
from praca.common.wording import first_few
from praca.problems.choices import CauseState
from praca.problems.models import CauseNode, Problem

MOST_CAUSES = 500
MOST_LEVELS = 20
FISHBONE = ("People", "Method", "Machine", "Material", "Measurement", "Environment")
_MOST_NAMED = 3


@dataclass(eq=False)
class Branch:
    """A cause in its place."""

    node: CauseNode
    number: str  # Such as 2.1.3.
    depth: int  # 1 for a cause of the problem itself.
    under_ruled_out: bool
    children: list["Branch"] = field(default_factory=list)

    def __str__(self) -> str:
        return f"{self.number} {self.node}"

    def walk(self) -> Iterator["Branch"]:
        yield self
        for child in self.children:
            yield from child.walk()

    @property
    def state(self) -> str:
        """Ruling out a cause rules out the open ones below it."""
        falls = self.under_ruled_out and self.node.state == CauseState.OPEN
        return CauseState.RULED_OUT if falls else self.node.state

    @property
    def state_label(self) -> str:
        """Blank for an open cause that has its own causes, since they speak for it."""
        waits = self.children and self.state == CauseState.OPEN
        return "" if waits else str(CauseState(self.state).label)

    @property
    def is_found(self) -> bool:
        return self.state in (CauseState.CONTRIBUTING, CauseState.ROOT)

    @property
    def is_open_leaf(self) -> bool:
        return self.state == CauseState.OPEN and not self.children

    @property
    def gate(self) -> str:
        """Blank unless it has several causes to join."""
        return self.node.gate.upper() if len(self.children) > 1 else ""


class CauseTree:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._nodes: list[CauseNode] = problem.rows("causes")
        self._below = defaultdict(list)
        known = {node.pk: node for node in self._nodes}
        for node in self._nodes:
            self._below[node.parent_id].append(node)
            if node.parent_id in known:
                node.parent = known[node.parent_id]
        self.tops = self._branches(None)
        self.by_id = {branch.node.pk: branch for branch in self.walk()}

    def _branches(self, above: Branch | None) -> list[Branch]:
        found = []
        for place, node in enumerate(self._below[above.node.pk if above else None], 1):
            if above:
                ruled_out = above.under_ruled_out or above.node.state == CauseState.RULED_OUT
                branch = Branch(node, f"{above.number}.{place}", above.depth + 1, ruled_out)
            else:
                branch = Branch(node, str(place), 1, False)
            branch.children = self._branches(branch)
            found.append(branch)
        return found

    def __len__(self) -> int:
        return len(self._nodes)

    def walk(self) -> Iterator[Branch]:
        """Each after the one that it is a cause of."""
        for top in self.tops:
            yield from top.walk()

    def with_details(self) -> "CauseTree":
        read_related_of(self._nodes, "owner", "action", "cited__attachment")
        return self

    def siblings_under(self, parent_id: int | None) -> list[CauseNode]:
        return list(self._below[parent_id])

    @property
    def roots(self) -> list[Branch]:
        return [each for each in self.walk() if each.state == CauseState.ROOT]

    @property
    def open_leaves(self) -> list[Branch]:
        return [each for each in self.walk() if each.is_open_leaf]

    @property
    def is_fishbone(self) -> bool:
        """Whether most of the usual six are at its top."""
        return sum(top.node.text in FISHBONE for top in self.tops) > len(FISHBONE) / 2

    def unfinished(self) -> Iterator[Missing]:
        lacks = {
            "Decide each open cause": self.open_leaves,
            "A cause that was found lies under one that is ruled out": [
                each for each in self.walk() if each.under_ruled_out and each.is_found
            ],
            "Give each root cause a category": [
                each for each in self.roots if not each.node.category
            ],
            "Give each root cause a corrective action, or a reason for none": self._unanswered(),
        }
        for what, branches in lacks.items():
            if branches:
                named = first_few([f"“{each}”" for each in branches], _MOST_NAMED)
                yield Missing("causes", f"{what}: {named}.")

    def _unanswered(self) -> list[Branch]:
        plan, roots = self.problem.plan, self.roots
        if not roots or plan.no_action_reason:
            return []
        standing = {action.pk for action in plan.rows("actions")}
        return [r for r in roots if not (r.node.action_id in standing or r.node.no_action_reason)]


def unfinished_causes(problem: Problem) -> Iterator[Missing]:
    return CauseTree(problem).unfinished()


def root_cause_categories(reports: Any) -> dict[int, list[str]]:
    """By the id of each of these reports that has any."""
    roots = CauseNode.objects.filter(problem__in=reports, state=CauseState.ROOT, removed=False)
    named = roots.exclude(category="").order_by("category").distinct()
    found = defaultdict(list)
    for pk, category in named.values_list("problem", "category"):
        found[pk].append(category)
    return found
