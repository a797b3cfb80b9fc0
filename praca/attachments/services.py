"""Attaching files to a report, and striking them out."""

from collections.abc import Collection, Sequence
from contextlib import closing, suppress
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.shortcuts import get_object_or_404
from django.utils import timezone

from praca.accounts.models import User
from praca.attachments.incoming import Incoming, StoredFile, plain_name, require_within_limit
from praca.attachments.receiving import MOST_FILES, Receiver
from praca.attachments.stores import store
from praca.common.errors import Forbidden, Refused, Stale
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.journal.models import Entry
from praca.problems.choices import ReportState
from praca.problems.models import Attachment, Problem
from praca.problems.permissions import ReportPermissions
from praca.problems.services.locking import admit, announce, locked
from praca.projects.roles import Role

_PART_IN = {
    ReportState.ANALYSIS: Attachment.Part.REPORT,
    ReportState.ACTION: Attachment.Part.EVIDENCE,
}


def attach(
    user: User,
    problem: Problem,
    version: int,
    file: "File[Any]",
    caption: str = "",
    addendum: bool = False,
) -> Attachment:
    """A locked or closed report takes only an `addendum`, which no signature covers."""
    # Checked again under the lock. This spares copying a file that would be refused.
    _admit_upload(_permissions(user, problem), version, addendum)
    require_within_limit(plain_name(file.name or ""), file.size)
    with closing(Incoming(file.name or "")) as incoming:
        for chunk in file.chunks():
            incoming.write(chunk)
        incoming.finish()
        return attach_received(user, problem, version, [incoming], caption, addendum)[0]


def send_ahead(
    user: User, problem: Problem, version: int, receiver: Receiver, addendum: bool = False
) -> None:
    """Get a request's files into a bucket before it takes any lock, unless they will be refused."""
    if store().remote and receiver.files:
        standing = _permissions(user, problem)
        # `attach_received` gives the refusal, where the request's handling expects it.
        with suppress(Forbidden, Refused, Stale):
            _admit_upload(standing, version, addendum)
            receiver.send_ahead(Incoming.send)


def attach_received(
    user: User,
    problem: Problem,
    version: int,
    files: Sequence[Incoming],
    caption: str = "",
    addendum: bool = False,
) -> list[Attachment]:
    """Attach all of these, or none."""
    if store().remote:
        _admit_upload(_permissions(user, problem), version, addendum)
        for file in files:
            file.send()
    with locked(user, problem) as standing:
        problem = _admit_upload(standing, version, addendum)
        part = Attachment.Part.ADDENDUM if addendum else _PART_IN[ReportState(problem.state)]
        rows = [_unsaved(user, problem, part, file, caption) for file in files]
        action = "attachment.added_later" if addendum else "attachment.added"
        for row in rows:
            journal.create(user, action, row, subject=problem)
        announce(user, problem, content_changed=not addendum)
        # After all that could refuse them, and before the records commit.
        for file in files:
            file.keep()
        return rows


def change_files_of_draft(
    user: User, draft: Problem, added: Sequence[Incoming], removed: Collection[int] = ()
) -> None:
    """Like the draft, they are journalled when it is submitted. One sent again is kept once."""
    with locked(user, draft) as standing:
        standing.require("submit")
        rows = standing.problem.attachments
        rows.filter(pk__in=removed).delete()
        for file in added:
            if not rows.filter(name=file.name, sha256=file.sha256).exists():
                _unsaved(user, draft, Attachment.Part.REPORT, file).save()
        if rows.count() > MOST_FILES:
            raise ValidationError({"file": f"A draft holds at most {MOST_FILES} files."})
        for file in added:
            file.keep()


def _unsaved(
    user: User, problem: Problem, part: str, file: Incoming, caption: str = ""
) -> Attachment:
    return Attachment(problem=problem, part=part, **file_values(user, file, caption))


def file_values(user: User, file: Incoming, caption: str) -> dict[str, Any]:
    """The fields of an `AttachedFile`."""
    return {
        "name": file.name,
        "caption": " ".join(caption.split()),
        "media_type": file.media_type,
        "size": file.size,
        "sha256": file.sha256,
        "added_by": user,
        "added_at": timezone.now(),
    }


def attach_stored(user: User, problem: Problem, files: Sequence[StoredFile], reason: str) -> None:
    """For an import's files, which it has put in the store."""
    with locked(user, problem) as standing:
        problem = admit(standing, "attach", standing.problem.version)
        for file in files:
            row = imported_attachment(user, problem, file)
            journal.create(user, "attachment.added", row, subject=problem, reason=reason)
        announce(user, problem)


def imported_attachment(user: User, problem: Problem, file: StoredFile) -> Attachment:
    """Not yet saved. On a report that was closed elsewhere it belongs to sections A to E."""
    part = _PART_IN.get(ReportState(problem.state), Attachment.Part.REPORT)
    added = {"added_by": user, "added_at": timezone.now()}
    return Attachment(problem=problem, part=part, **added, **file._asdict())


def _permissions(user: User, problem: Problem) -> ReportPermissions:
    current = get_object_or_404(Problem.objects.visible_to(user), pk=problem.pk)
    return ReportPermissions(current, user, current.project.roles_of(user))


def _admit_upload(standing: ReportPermissions, version: int, addendum: bool) -> Problem:
    """An upload overwrites nothing, so only a change of state makes it out of date.

    The state decides which signatures will cover the file.
    """
    if addendum:
        return admit(standing, "add_addendum", standing.problem.version)
    problem = admit(standing, "attach", standing.problem.version)
    if not 1 <= version <= problem.version:
        raise Stale(problem, version)
    since = Entry.objects.since(problem, version).filter(row_type=Problem._meta.label_lower)
    seen = next((entry.before["state"] for entry in since if "state" in entry.before), None)
    if seen not in (None, problem.state):
        raise Stale(problem, version)
    return problem


def require_may_strike(standing: ReportPermissions, attachment: Attachment) -> None:
    standing.require_role("attach")
    own = attachment.added_by_id == standing.user.pk
    if not (own or standing.roles & {Role.ENGINEER, Role.SMA}):
        raise Forbidden("Only whoever attached a file, an engineer or S&MA can strike it out.")
    if attachment.removed:
        raise Refused("This file has been struck out.")
    state = standing.problem.state
    is_evidence = attachment.part == Attachment.Part.EVIDENCE
    unlocked = state == ReportState.ANALYSIS or (state == ReportState.ACTION and is_evidence)
    if not (unlocked or attachment.is_addendum):
        raise Refused(
            f"This file cannot be struck out while the report’s state is {state}. "
            "Signed content is locked: reject or reopen the report to change it."
        )


def strike_attachment(user: User, attachment: Attachment, version: int, reason: str) -> Attachment:
    """It leaves what is signed from now on. The record and the bytes stay."""
    with locked(user, attachment.problem) as standing:
        attachment = standing.problem.attachments.get(pk=attachment.pk)
        require_may_strike(standing, attachment)
        problem = standing.problem
        problem.check_version(version)
        action, reason = "attachment.struck_out", required_text("reason", reason)
        journal.update(user, action, attachment, {"removed": True}, subject=problem, reason=reason)
        announce(user, problem, content_changed=not attachment.is_addendum)
        return attachment
