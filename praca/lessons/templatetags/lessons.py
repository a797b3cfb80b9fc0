from typing import Any

from django import template

from praca.accounts.models import User
from praca.common.errors import permitted
from praca.common.orm.related import children
from praca.lessons import matching
from praca.lessons.models import Lesson
from praca.lessons.permissions import require_may_write
from praca.lessons.selectors import library
from praca.problems.models import Problem
from praca.problems.permissions import ReportPermissions

register = template.Library()
register.simple_tag(matching.lessons_for)

MOST_FOUND = 10


@register.simple_tag
def may_write_lesson(standing: ReportPermissions) -> bool:
    return permitted(require_may_write, standing.roles, standing.problem)


@register.simple_tag
def lessons_from(problem: Problem) -> list[Lesson]:
    return children(problem, "lessons")[::-1]


@register.simple_tag
def lessons_for_typed(user: User, typed: dict[str, Any]) -> list[matching.Offer]:
    return matching.lessons_for_text(user, **typed)


@register.simple_tag
def lessons_holding(user: User, words: str) -> list[Lesson]:
    found = library(user, words).published().select_related("project")
    return list(found[:MOST_FOUND])
