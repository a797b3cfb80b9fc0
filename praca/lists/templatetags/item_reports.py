"""The open problem reports on each row of the product tree."""

from collections import Counter

from django import template
from django.db.models import Count, Q

from praca.problems.choices import OPEN_STATES
from praca.projects.models import Item
from praca.projects.outline import Outline

register = template.Library()


@register.simple_tag
def open_reports(outline: Outline, item: Item) -> dict[str, int]:
    """Of the item with its parts, as in the list that the number leads to."""
    counts, flagged = outline.once(_count)
    return {"count": counts[item.pk], "flagged": flagged[item.pk]}


def _count(outline: Outline) -> tuple[Counter[int], Counter[int]]:
    reports = outline.project.problems.filter(state__in=OPEN_STATES).order_by().values_list("item")
    counts, flagged = Counter[int](), Counter[int]()
    flags = Count("pk", filter=Q(red_flag=True))
    for item, count, red in reports.annotate(Count("pk"), flags=flags):
        for pk in outline.tree.lineage(item):
            counts[pk] += count
            flagged[pk] += red
    return counts, flagged
