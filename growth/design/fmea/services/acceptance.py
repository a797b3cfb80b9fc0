"""S&MA's signature for keeping a critical item."""

from django.utils import timezone

from growth.design.fmea.models import ACCEPTED, FailureMode
from growth.design.fmea.observed import Observed
from praca.accounts.models import User
from praca.common.errors import Forbidden, Refused
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.journal import signing
from praca.journal.models import Entry
from praca.projects.access import require_role, writing
from praca.projects.roles import ASSURANCE, Role, Roles
from praca.projects.slots import sign_as

STEP = "retention"
MEANING = "I accept this critical item, for the retention rationale given."
ADDED, IMPORTED, EDITED = "failure_mode.added", "failure_mode.imported", "failure_mode.edited"


def _authors(mode: FailureMode) -> list[User]:
    written = Entry.objects.about(mode).filter(action__in=(ADDED, IMPORTED, EDITED))
    return list(User.objects.filter(pk__in=written.values("actor")))


def require_may_accept(user: User, roles: Roles, mode: FailureMode) -> None:
    require_role(roles, ASSURANCE)
    if not mode.critical:
        raise Refused("This mode is not on the critical items list.")
    if mode.accepted_on:
        raise Refused("It has been accepted already.")
    if not mode.retention_rationale:
        raise Refused("It needs a retention rationale first.")
    if user in (authors := _authors(mode)):
        raise Forbidden("You wrote in this mode, or imported it, so another must accept it.")
    if Role.SMA not in mode.project.roles_apart_from(user, authors):
        raise Forbidden("The person you stand in for wrote in it, so another must accept it.")


def accept(
    user: User, mode: FailureMode, version: int, proof: signing.Proof, observed: int | None = None
) -> FailureMode:
    """`observed` is the count of failures that the signer read."""
    with writing(user, mode.project, ASSURANCE) as roles:
        mode = FailureMode.objects.get(pk=mode.pk)
        mode.check_version(version)
        require_may_accept(user, roles, mode)
        if observed not in (None, count := Observed(mode.project_id).of(mode.pk).count):
            raise Refused(f"Failures observed: now {count}, not {observed}. Read them again.")
        sign_as(
            user,
            proof,
            mode,
            step=STEP,
            role=Role.SMA,
            authors=_authors(mode),
            meaning=MEANING,
            content=mode.signed_content,
        )
        journal.update(user, ACCEPTED, mode, {"accepted_on": timezone.localdate()})
        return mode


def require_accepted(mode: FailureMode) -> None:
    if not mode.accepted_on:
        raise Refused("No acceptance stands.")


def withdraw_acceptance(user: User, mode: FailureMode, version: int, reason: str) -> FailureMode:
    with writing(user, mode.project, ASSURANCE):
        mode = FailureMode.objects.get(pk=mode.pk)
        mode.check_version(version)
        require_accepted(mode)
        end_acceptance(user, mode, required_text("reason", reason), "withdrawn")
        return mode


def end_acceptance(user: User, mode: FailureMode, reason: str, how: str = "lapsed") -> None:
    if mode.accepted_on:
        signing.supersede(user, mode, [STEP], reason)
        journal.update(user, f"acceptance.{how}", mode, {"accepted_on": None}, reason=reason)
