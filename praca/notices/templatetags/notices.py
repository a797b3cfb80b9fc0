from functools import partial
from typing import Any

from django import template
from django.db.models import Count, Prefetch, prefetch_related_objects
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe

from praca.accounts.models import User
from praca.common.orm.prepared import prepared_for_user
from praca.notices.mail.health import is_failing
from praca.notices.mentions import find_mentions
from praca.notices.models import Notice
from praca.notices.watchers import watcher_ids
from praca.problems.models import Comment, Problem
from praca.projects.models import Membership
from praca.projects.team import Team

register = template.Library()


@prepared_for_user
def _unread(user: User) -> Any:
    notices = Notice.objects.visible_to(user).unread().order_by()
    return notices.values("user").annotate(count=Count("pk")).values_list("count", flat=True)


@register.simple_tag
def bell(user: User) -> dict[str, Any]:
    return {
        "unread": sum(_unread(user)),
        "mail_failing": user.is_admin and is_failing(),
    }


@register.simple_tag
def watching(problem: Problem, user: User) -> dict[str, Any]:
    ids = watcher_ids([problem])[problem.pk]
    members = Team(problem.project_id).among({*ids, user.pk})
    people = [each for each in members if each.pk in ids]
    return {"people": people, "member": user in members, "you": user in people}


@register.filter
def with_mentions(text: str, project: Any) -> SafeString:
    """The text, escaped, with each mention of a member marked. One query serves a whole page."""
    if "@" not in text:
        return escape(text)
    members = Membership.objects.filter(active=True, user__is_active=True).select_related("user")
    prefetch_related_objects([project], Prefetch("memberships", members, "mentionable"))
    parts, done = [], 0
    for start, end, user in find_mentions(text, (each.user for each in project.mentionable)):
        parts.append(escape(text[done:start]))
        parts.append(format_html('<b class="mention" title="{}">{}</b>', user, text[start:end]))
        done = end
    return mark_safe("".join([*parts, escape(text[done:])]))


@register.simple_tag(takes_context=True)
def comment_text(context: template.Context, comment: Comment) -> str:
    words = partial(with_mentions, project=context["project"])
    return str(context["text_writer"].html(comment, "text", words))
