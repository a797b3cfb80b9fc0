from dataclasses import replace
from typing import Any

from django import template
from django.db.models import QuerySet
from django.template import Context
from django.urls import reverse
from django.utils.html import format_html

from praca.common.orm.prepared import prepared
from praca.common.orm.related import with_related
from praca.guests.access import shares_in_force, shares_of
from praca.guests.gate import standing_of
from praca.guests.models import GuestNotice, Share
from praca.guests.shown import Part
from praca.problems.markdown import photos_for, tree_of
from praca.problems.models import Problem
from praca.web.markdown import HtmlWriter
from praca.web.templatetags.pages import facts

register = template.Library()


@prepared
def _ever_shared(problem_id: int) -> QuerySet[Share, int]:
    return Share.objects.filter(problem=problem_id).values_list("pk", flat=True)[:1]


@register.simple_tag
def outside_of(problem: Problem) -> dict[str, Any] | None:
    """Its shares and the comments that passed. None, after one query, if it never had a guest."""
    if not _ever_shared(problem.pk):
        return None
    comments = with_related(problem.shared_comments.all(), "author", "files", "readers__user")
    return {"shares": shares_in_force(problem), "comments": comments}


@register.simple_tag(takes_context=True)
def guest_elsewhere(context: Context) -> dict[str, int] | None:
    """For the sidebar of a member who is a guest of another project."""
    request, user = context["request"], context["user"]
    if not standing_of(request, user).guest_in:
        return None
    return {"unread": GuestNotice.objects.filter(share__in=shares_of(user), read_at=None).count()}


@register.inclusion_tag("web/facts.html")
def shared_facts(share: Share, part: Part) -> dict[str, Any]:
    """Unlike the members' page, it links to no other report, and shows only the shared photos."""
    found = facts(part.row, part.names, part.extra)["facts"]
    marked = getattr(part.row, "markdown", ())
    return {
        "facts": [
            replace(fact, after=_formatted(share, part.row, fact.field))
            if fact.field in marked
            else fact
            for fact in found
        ]
    }


def _formatted(share: Share, row: Any, name: str) -> str:
    problem, files = share.problem, share.files
    images = {
        file_name: reverse("photo", args=[problem.project.key, problem.number, file.pk])
        for file_name, file in photos_for(problem, row).items()
        if file in files
    }
    html = HtmlWriter(images).write(tree_of(row, name) or [])
    return format_html('<div class="markdown">{}</div>', html)
