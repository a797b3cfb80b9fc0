"""S&MA signs the status as it stands, and it is frozen with all that it was computed from."""

from django.core.exceptions import ValidationError
from django.db.models import Max
from django.utils import timezone

from growth.records import read_records
from growth.status import assessment
from growth.status.changes import baseline_of
from growth.status.frozen import freeze
from growth.status.models import IssuedReport, Snapshot
from growth.status.models.snapshot import checksum, pack
from growth.status.scope import Scope
from growth.status.selectors import mark_of, read_status
from growth.tracking import Json
from praca.accounts.models import User
from praca.common.database import consistent_reads
from praca.common.errors import Refused
from praca.common.jobs import enqueue_after_commit
from praca.journal import services as journal
from praca.journal.signing import Proof
from praca.journal.values import canonical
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
    mark, frozen = mark_of(project), None
    try:
        with consistent_reads():
            frozen = _frozen(scope, fingerprint)
    except LookupError:
        # In a caller's transaction, reads are not steady until the lock is held.
        if mark_of(project) == mark:
            raise
    with writing(user, project, ASSURANCE):
        if frozen is None or mark_of(project) != mark:
            frozen = _frozen(scope, fingerprint)
        sequence, number, status, files = frozen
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


def _frozen(scope: Scope, fingerprint: str) -> tuple[int, str, Json, dict[str, tuple[str, bytes]]]:
    """The next report's sequence, number, status, and files: their checksums and packed bytes."""
    project, (facts, status) = scope.project, read_status(scope)
    if not all(each["current"] and each["outlook"] for each in status["campaigns"]):
        raise Refused("A campaign’s figures are not current. Try again once they are.")
    if fingerprint != assessment.fingerprint(status):
        raise Refused("The status has changed since you read it. Read it again, then sign.")
    last = IssuedReport.objects.filter(project=project).aggregate(last=Max("sequence"))["last"]
    sequence = (last or 0) + 1
    number = f"{project.key}-S{sequence:03d}"
    parts = {
        "inputs.json": facts | {"records": _records(scope)},
        "status.json": status,
        "baseline.json": baseline_of(number, facts, status),
    }
    contents = ((name, canonical(part).encode()) for name, part in parts.items())
    files = {name: (checksum(content), pack(content)) for name, content in contents}
    return sequence, number, status, files


def _records(scope: Scope) -> dict[str, Json]:
    frozen: dict[str, Json] = {}
    for pk, key in Scope(**scope.links).campaigns.values_list("pk", "key"):
        if key not in frozen:
            records = read_records(pk)
            frozen |= {each.campaign.key: freeze(each) for each in (records, *records.below())}
    return frozen
