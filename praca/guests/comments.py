"""Writing to a report's guests, and their answers. No comment is changed or taken back."""

from collections.abc import Collection, Sequence

from django.core.exceptions import ValidationError
from django.utils import timezone

from praca.accounts.models import User
from praca.attachments.incoming import Incoming
from praca.attachments.services import file_values
from praca.common.validation import required_text
from praca.guests.access import shares_in_force, writing_as_guest
from praca.guests.models import CommentFile, GuestNotice, SharedComment
from praca.guests.notices import tell_guest
from praca.guests.services import SHARERS
from praca.journal import services as journal
from praca.problems.models import Problem
from praca.problems.services.locking import locked
from praca.projects.access import require_role

_READERS_CHANGED = ("comment_reader.added", "comment_reader.removed")


def write_to_guests(
    user: User, problem: Problem, text: str, guests: Collection[User]
) -> SharedComment:
    with locked(user, problem) as standing:
        require_role(standing.roles, SHARERS)
        text = required_text("text", text, "Write a comment.")
        if not guests:
            raise ValidationError({"guests": "Choose who is to read it."})
        comment = _add(user, standing.problem, text, by_guest=False)
        _set_readers(user, comment, guests)
        return comment


def comment_as_guest(
    user: User, problem: Problem, text: str, files: Sequence[Incoming] = ()
) -> SharedComment:
    """The project's members read it. No other guest does, until a member chooses so."""
    with writing_as_guest(user, problem) as share:
        if text or not files:
            text = required_text("text", text, "Write a comment.")
        problem = share.problem
        comment = _add(user, problem, text, by_guest=True)
        for file in files:
            row = CommentFile(comment=comment, **file_values(user, file, ""))
            journal.create(user, "guest_file.added", row, subject=problem)
        # After all that could refuse them, and before the records commit.
        for file in files:
            file.keep()
        return comment


def choose_readers(
    user: User, comment: SharedComment, version: int, guests: Collection[User]
) -> SharedComment:
    """Pass a comment on to other guests, or stop showing it. `version` is the report's."""
    with locked(user, comment.problem) as standing:
        require_role(standing.roles, SHARERS)
        journal.require_seen(standing.problem, version, *_READERS_CHANGED)
        comment = standing.problem.shared_comments.get(pk=comment.pk)
        _set_readers(user, comment, guests)
        return comment


def _add(user: User, problem: Problem, text: str, *, by_guest: bool) -> SharedComment:
    comment = SharedComment(
        problem=problem, author=user, by_guest=by_guest, at=timezone.now(), text=text
    )
    action = "guest_comment.added" if by_guest else "shared_comment.added"
    journal.create(user, action, comment, subject=problem)
    return comment


def _set_readers(user: User, comment: SharedComment, guests: Collection[User]) -> None:
    problem, before = comment.problem, set(comment.guests)
    shares = {share.user: share for share in shares_in_force(problem)}
    # A guest reads their own in any case.
    guests = [guest for guest in guests if not (comment.by_guest and guest == comment.author)]
    added = [guest for guest in dict.fromkeys(guests) if guest not in before]
    if strangers := [guest.username for guest in added if guest not in shares]:
        raise ValidationError({"guests": f"{problem} is not shared with {', '.join(strangers)}."})
    journal.set_members(user, "comment_reader", comment.readers, "user", guests, problem)
    # Their notice quotes it.
    told = GuestNotice.objects.filter(share__problem=problem, anchor=comment.anchor)
    told.filter(share__user__in=before - set(guests)).delete()
    for guest in added:
        headline = f"{comment.author} commented on {problem}"
        tell_guest(shares[guest], headline, comment.text, anchor=comment.anchor)
