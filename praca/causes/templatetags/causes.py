from django import template
from django.utils.safestring import SafeString

from praca.causes.drawing.fishbone import fishbone_drawings
from praca.causes.drawing.tree import tree_drawings
from praca.problems.cause_tree import CauseTree
from praca.problems.models import Problem

register = template.Library()


@register.simple_tag
def cause_tree(problem: Problem) -> CauseTree:
    return CauseTree(problem).with_details()


@register.simple_tag
def drawings_of(tree: CauseTree, view: str = "") -> list[SafeString]:
    """The canvas escapes every text."""
    as_fishbone = view == "fishbone" if view else tree.is_fishbone
    draw = fishbone_drawings if as_fishbone else tree_drawings
    return [SafeString(each.svg) for each in draw(tree)] if tree else []
