"""What people do with their notices, their watching and their mail."""

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from praca.accounts.models import User
from praca.accounts.services import require_site_admin
from praca.common.errors import Refused
from praca.common.jobs import enqueue_after_commit
from praca.journal import services as journal
from praca.notices.models import Delivery, Mailbox, MailServer, Notice, NoticeKind, Watch
from praca.notices.posting import News, post_act
from praca.notices.watchers import watchers_of
from praca.problems.choices import ReportState
from praca.problems.models import Problem
from praca.problems.services.locking import locked
from praca.projects.access import require_role
from praca.projects.roles import CONTRIBUTORS
from praca.projects.team import Team


def mark_read(user: User, notice: Notice) -> None:
    if notice.read_at is None:
        unread = Notice.objects.visible_to(user).unread()
        unread.filter(pk=notice.pk).update(read_at=timezone.now())


def mark_all_read(user: User, up_to: int | None = None) -> int:
    """`up_to` is the id of the newest one seen, so that none is marked that came after it."""
    unread = Notice.objects.visible_to(user).unread()
    seen = unread if up_to is None else unread.filter(pk__lte=up_to)
    return int(seen.update(read_at=timezone.now()))


def set_watching(user: User, problem: Problem, watching: bool) -> None:
    """A person's own choice is no part of the report's history."""
    with locked(user, problem) as standing:
        _require_submitted(standing.problem)
        if user.pk not in Team(problem.project_id).members:
            raise Refused("Notices go to members only. Give yourself a role on the project first.")
        Watch.objects.update_or_create(problem=problem, user=user, defaults={"watching": watching})


def add_watcher(user: User, problem: Problem, member: User) -> None:
    if member == user:
        return set_watching(user, problem, True)
    with locked(user, problem) as standing:
        require_role(standing.roles, CONTRIBUTORS)
        problem, team = standing.problem, Team(problem.project_id)
        _require_submitted(problem)
        if member.pk not in team.members:
            raise ValidationError({"user": f"{member.username} is not a member of the project."})
        if member in watchers_of(problem, team):
            return None
        if Watch.objects.filter(problem=problem, user=member).exists():
            message = f"{member} chose to stop watching this report. Mention them in a comment."
            raise ValidationError({"user": message})
        Watch.objects.create(problem=problem, user=member, watching=True)
        journal.note(user, "watcher.added", problem, reason=str(member))
        news = News(
            NoticeKind.WATCHING, [member.pk], problem, f"You were added as a watcher of {problem}"
        )
        post_act(team, user, [news])


def _require_submitted(problem: Problem) -> None:
    if problem.state == ReportState.DRAFT:
        raise Refused("A draft is private, so nobody can watch it.")


def choose_delivery(user: User, delivery: str) -> None:
    if delivery not in Delivery.values:
        raise ValidationError({"delivery": f"Choose one of: {', '.join(Delivery.values)}."})
    Mailbox.objects.update_or_create(user=user, defaults={"delivery": delivery})


@transaction.atomic
def retry_mail_now(user: User) -> None:
    require_site_admin(user)
    if not settings.MAIL_ON:
        raise Refused("Mail is off. Set PRACA_MAIL_HOST to turn it on.")
    now = timezone.now()
    for model in (MailServer, Mailbox):
        model.objects.filter(retry_at__gt=now).update(retry_at=now)
    enqueue_after_commit("praca.notices.tasks.send_mail")
