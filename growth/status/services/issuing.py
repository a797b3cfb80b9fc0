"""S&MA signs the status as it stands, and it is frozen with all that it was computed from."""

from django.core.exceptions import ValidationError
from django.utils import timezone

from growth.status import assessment
from growth.status.cache import keep_now
from growth.status.issued_files import (
    IssuedFiles,
    can_be_issued,
    kept_files,
    next_number,
    read_files,
)
from growth.status.models import IssuedReport, Snapshot
from growth.status.scope import Scope
from growth.status.selectors import is_very_large, mark_of, read_whole
from praca.accounts.models import User
from praca.common.errors import Refused
from praca.common.jobs import enqueue_after_commit
from praca.journal import services as journal
from praca.journal.signing import Proof
from praca.projects.access import require_role, writing
from praca.projects.roles import ASSURANCE, Role
from praca.projects.slots import sign_as

STEP = "issue"
MEANING = "I issue this report as a true statement of the records at this time."
LONGEST_REMARKS = 1000


def issue(
    user: User, scope: Scope, proof: Proof, fingerprint: str, remarks: str = ""
) -> IssuedReport:
    """`fingerprint` is that of the status which the signer read."""
    project, remarks = scope.project, remarks.replace("\r\n", "\n").strip()
    if len(remarks) > LONGEST_REMARKS:
        raise ValidationError({"remarks": f"Use at most {LONGEST_REMARKS:,} characters."})
    require_role(project.roles_of(user), ASSURANCE)
    # A large status takes seconds to read, so that is done before writers are made to wait.
    mark, read = mark_of(project), None
    try:
        kept = kept_files(scope)
        if kept is None and is_very_large(project):
            keep_now(scope)
            kept = kept_files(scope)
        read = _checked(kept or read_whole(read_files, scope), fingerprint)
    except LookupError:
        # In a caller's transaction, reads are not steady until the lock is held.
        if mark_of(project) == mark:
            raise
    with writing(user, project, ASSURANCE):
        if read is None or not read.hold(project):
            read = _checked(read_whole(read_files, scope), fingerprint)
        (sequence, number), status, files = next_number(project), read.status, read.files
        report = IssuedReport(
            **scope.links,
            sequence=sequence,
            number=number,
            about=status["scope"]["label"],
            ready=status["ready"],
            remarks=remarks,
            issued_by=user,
            issued_at=timezone.now(),
            method=status["method"],
            journal_length=status["journal"]["length"],
            journal_head=status["journal"]["head"],
            **{IssuedReport.CHECKSUMS[name]: sha256 for name, (sha256, _) in files.items()},
        )
        journal.create(user, "status_report.issued", report)
        content = report.signed_content
        sign_as(user, proof, report, step=STEP, role=Role.SMA, meaning=MEANING, content=content)
        snapshot = Snapshot.objects.create(
            **scope.links,
            report=report,
            requested_by=user,
            created_at=report.issued_at,
            ready=report.ready,
        )
        for name, (_, packed) in files.items():
            snapshot.files.create(name=name, packed=packed)
        enqueue_after_commit("growth.status.tasks.render", snapshot.pk)
        return report


def _checked(read: IssuedFiles, fingerprint: str) -> IssuedFiles:
    if not can_be_issued(read.status):
        raise Refused("A campaign’s reliability is not current. Try again once it is.")
    if fingerprint != assessment.fingerprint(read.status):
        raise Refused("The status has changed since you read it. Read it again, then sign.")
    return read
