"""Which report stands for an event that was reported more than once."""

from collections import defaultdict

from django.db.models import Exists, OuterRef, QuerySet

from praca.problems.choices import LinkKind
from praca.problems.models import Link, Problem


def duplicate_links(project_id: int) -> QuerySet[Link]:
    """The project's "duplicate of" links, including removed ones."""
    return Link.objects.filter(kind=LinkKind.DUPLICATE_OF, problem__project=project_id)


def originals_of(project_id: int, counted: QuerySet[Problem]) -> dict[int, int]:
    """By the id of each duplicate among the `counted` reports, the id of its original.

    Exactly one counted report stands for each event, even if the links form a chain or a ring, or
    lead to a report that does not count.
    """
    rows = duplicate_links(project_id).filter(removed=False)
    rows = rows.annotate(
        problem_counts=Exists(counted.filter(pk=OuterRef("problem"))),
        target_counts=Exists(counted.filter(pk=OuterRef("target"))),
    )
    targets: dict[int, int] = {}
    counts: dict[int, bool] = {}
    for report, target, *flags in rows.order_by("-target_counts", "pk").values_list(
        "problem", "target", "problem_counts", "target_counts"
    ):
        # Only one link is followed: a report that repeats two others does not make them one.
        targets.setdefault(report, target)
        counts[report], counts[target] = flags
    by_root = defaultdict(list)
    for report in (pk for pk in counts if counts[pk]):
        root, distance = _root_of(report, targets)
        by_root[root].append((distance, report))
    originals = {}
    for reports in by_root.values():
        original, *duplicates = (report for _, report in sorted(reports))
        originals.update(dict.fromkeys(duplicates, original))
    return originals


def _root_of(report: int, targets: dict[int, int]) -> tuple[int, int]:
    """Where its links end, and how many lead there. A ring ends at its oldest report."""
    path = [report]
    while (target := targets.get(path[-1])) is not None:
        if target in path:
            root = min(path[path.index(target) :])
            return root, path.index(root)
        path.append(target)
    return path[-1], len(path) - 1
