"""Who must write or sign the minutes of a board meeting."""

from django.apps import apps
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from praca.accounts.models import User
from praca.common.errors import Forbidden, Missing, Refused, permitted
from praca.common.orm.related import with_related
from praca.problems.models import AgendaItem, Meeting, Ruling
from praca.problems.workflow import CONVENERS
from praca.projects.access import require_role
from praca.projects.roles import ASSURANCE, Role, Roles, stands_in_for

MEETING_QUEUES = {"sign_minutes": "Minutes to sign", "write_minutes": "Minutes to write"}


def require_open(meeting: Meeting) -> None:
    if meeting.closed:
        raise Refused("The minutes of this meeting are signed, so it cannot change.")


def require_material_review(meeting: Meeting) -> None:
    if meeting.reviews_failures:
        raise Refused("Dispositions go before the material review board, not this one.")


def signs_minutes_for(user: User, roles: Roles, meeting: Meeting) -> int | None:
    """The id of the member whose seat this S&MA stand-in takes; None for a member's own."""
    require_role(roles, ASSURANCE)
    if meeting.seats_user(user):
        return None
    for absent in stands_in_for(roles, Role.SMA):
        if absent in meeting.member_ids:
            return absent
    raise Forbidden("The minutes are signed by an S&MA member of this meeting.")


def require_may_close(user: User, roles: Roles, meeting: Meeting) -> None:
    signs_minutes_for(user, roles, meeting)
    require_open(meeting)
    if missing := _missing(meeting):
        raise Refused("The minutes are not ready to sign.", missing)


def _missing(meeting: Meeting) -> list[Missing]:
    missing = [
        Missing("agenda", f"Decide {item.problem}, or take it off the agenda.")
        for item in meeting.agenda.all()
        if item.pending
    ]
    missing += [
        Missing("agenda", f"Decide or withdraw {decision}.")
        for decision in meeting.article_decisions.all()
        if decision.awaits_board
    ]
    if not meeting.minutes:
        missing.append(Missing("minutes", "Write the minutes."))
    if meeting.upcoming:
        missing.append(Missing("date", f"The meeting is set for {meeting.date}."))
    return missing


def awaiting_minutes(meetings: QuerySet[Meeting]) -> QuerySet[Meeting]:
    """The meetings that have been held, have decided everything, and are still open."""
    undecided = AgendaItem.objects.filter(meeting=OuterRef("pk"), decision=Ruling.PENDING)
    on_articles = apps.get_model("articles", "ArticleDecision").objects.filter(
        meeting=OuterRef("pk"), state="pending", ruling=""
    )
    held = meetings.filter(
        ~Exists(undecided), ~Exists(on_articles), closed=False, date__lte=timezone.localdate()
    )
    related = ("project", "seats", "agenda", "article_decisions")
    return with_related(held.order_by("date", "id"), *related)


def minutes_queue(user: User, roles: Roles, meeting: Meeting) -> str | None:
    """Which of this person's queues holds a meeting that `awaiting_minutes` gave."""
    if not meeting.minutes:
        return "write_minutes" if roles & CONVENERS else None
    return "sign_minutes" if permitted(require_may_close, user, roles, meeting) else None
