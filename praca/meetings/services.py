"""The papers of a board meeting."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError

from praca.accounts.models import User
from praca.attachments.incoming import Incoming
from praca.attachments.receiving import Receiver
from praca.attachments.services import file_values
from praca.attachments.stores import store
from praca.common.errors import Forbidden, Refused
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.problems.minutes import require_open
from praca.problems.models import Meeting, MeetingFile
from praca.problems.services.meetings import open_meeting
from praca.problems.workflow import CONVENERS
from praca.projects.access import require_role
from praca.projects.roles import CONTRIBUTORS, Roles


def send_ahead(meeting: Meeting, receiver: Receiver) -> None:
    """Get a request's files into a bucket before it takes any lock, unless they will be refused."""
    if store().remote and not meeting.closed:
        receiver.send_ahead(Incoming.send)


def attach_to_meeting(
    user: User, meeting: Meeting, files: Sequence[Incoming], caption: str = ""
) -> list[MeetingFile]:
    """All of these, or none."""
    with open_meeting(user, meeting, CONTRIBUTORS) as meeting:
        rows = [MeetingFile(meeting=meeting, **file_values(user, each, caption)) for each in files]
        for row in rows:
            if meeting.attachments.filter(name=row.name, sha256=row.sha256, removed=False).exists():
                raise ValidationError({"file": f"“{row}” is attached already."})
            journal.create(user, "attachment.added", row, subject=meeting)
        # After all that could refuse them, and before the records commit.
        for file in files:
            file.keep()
        return rows


def require_may_strike(user: User, roles: Roles, file: MeetingFile) -> None:
    require_role(roles, CONTRIBUTORS)
    if not (file.added_by_id == user.pk or roles & CONVENERS):
        raise Forbidden("Only whoever attached a file, or convenes the board, can strike it out.")
    require_open(file.meeting)
    if file.removed:
        raise Refused("This file has been struck out.")


def strike_meeting_file(user: User, file: MeetingFile, reason: str) -> MeetingFile:
    with open_meeting(user, file.meeting, CONTRIBUTORS) as meeting:
        file = meeting.attachments.get(pk=file.pk)
        require_may_strike(user, meeting.project.roles_of(user), file)
        action, reason = "attachment.struck_out", required_text("reason", reason)
        journal.update(user, action, file, {"removed": True}, subject=meeting, reason=reason)
        return file
