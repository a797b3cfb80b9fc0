"""Sharing a report with a guest, changing what they see of it, and ending that."""

from collections.abc import Collection, Iterable

from django.core.exceptions import ValidationError
from django.utils import timezone

from praca.accounts.models import User
from praca.common.errors import Refused
from praca.guests.access import guests_of
from praca.guests.models import USUAL_SECTIONS, Share
from praca.guests.notices import tell_guest
from praca.journal import services as journal
from praca.problems.choices import ReportState
from praca.problems.models import Attachment, Problem
from praca.problems.sections import TITLES
from praca.problems.services.locking import locked
from praca.projects.access import require_role
from praca.projects.models import Membership
from praca.projects.roles import CONTRIBUTORS

SHARERS = CONTRIBUTORS
_CHANGES = ("share.changed", "share.ended", "shared_file.added", "shared_file.removed")


def share_report(
    user: User,
    problem: Problem,
    guest: User,
    sections: Iterable[str] = USUAL_SECTIONS,
    files: Collection[Attachment] = (),
) -> Share:
    """`sections` are letters. A is always among them, since it names the report."""
    with locked(user, problem) as standing:
        require_role(standing.roles, SHARERS)
        problem = standing.problem
        _require_shareable(problem, guest)
        if problem.shares.filter(user=guest, ended=False).exists():
            raise ValidationError({"user": f"{problem} is shared with {guest} already."})
        share = Share(problem=problem, user=guest, sections=_letters(sections))
        share.shared_by, share.shared_at = user, timezone.now()
        journal.create(user, "share.added", share, subject=problem)
        _set_files(user, share, files)
        tell_guest(share, f"{user} shared {problem} with you")
        return share


def change_share(
    user: User,
    share: Share,
    version: int,
    sections: Iterable[str] | None = None,
    files: Collection[Attachment] | None = None,
) -> Share:
    """`version` is the report's. What is left out stays as it is."""
    with locked(user, share.problem) as standing:
        require_role(standing.roles, SHARERS)
        share = _not_ended(standing.problem, share)
        journal.require_seen(share.problem, version, *_CHANGES)
        _require_shareable(share.problem, share.user)
        if sections is not None:
            values = {"sections": _letters(sections)}
            journal.update(user, "share.changed", share, values, subject=share.problem)
        if files is not None:
            _set_files(user, share, files)
        return share


def end_share(user: User, share: Share, reason: str = "") -> Share:
    """It needs no version: taking access away loses nobody's edit."""
    with locked(user, share.problem) as standing:
        require_role(standing.roles, SHARERS)
        return _end(user, _not_ended(standing.problem, share), reason)


def end_shares_of_former_guest(membership: Membership, actor: User, **kwargs: object) -> None:
    """So that making them a guest again gives nothing back."""
    theirs = Share.objects.filter(user=membership.user, problem__project=membership.project_id)
    for share in theirs.filter(ended=False).select_related("problem", "user"):
        _end(actor, share, f"{membership.user} is no longer a guest.")


def _end(user: User, share: Share, reason: str) -> Share:
    values = {"ended": True}
    journal.update(user, "share.ended", share, values, subject=share.problem, reason=reason)
    return share


def _not_ended(problem: Problem, share: Share) -> Share:
    share = problem.shares.get(pk=share.pk)
    require_not_ended(share)
    return share


def require_not_ended(share: Share) -> None:
    if share.ended:
        raise Refused("This share has ended.")


def _require_shareable(problem: Problem, guest: User) -> None:
    if problem.state == ReportState.DRAFT:
        raise Refused("A draft is private, so it cannot be shared.")
    if not guests_of(problem.project).contains(guest):
        raise ValidationError({"user": f"{guest.username} is not a guest of this project."})
    if not Problem.objects.not_restricted_from(guest).contains(problem):
        raise ValidationError({"user": f"{problem} is restricted, and {guest} may not read it."})


def _letters(sections: Iterable[str]) -> str:
    chosen = {"A", *sections}
    if not chosen <= TITLES.keys():
        raise ValidationError({"sections": f"Choose from {', '.join(TITLES)}."})
    return "".join(sorted(chosen))


def _set_files(user: User, share: Share, files: Collection[Attachment]) -> None:
    standing = share.problem.attachments.filter(removed=False)
    if set(files) - set(standing):
        raise ValidationError({"files": "Choose files of this report that are not struck out."})
    journal.set_members(user, "shared_file", share.named_files, "attachment", files, share.problem)
