"""Problem reports and waivers, for signing several."""

from praca.accounts.models import User
from praca.common.errors import Refused
from praca.inbox.signable import Reading, Signable
from praca.journal.signing import Proof
from praca.problems import services
from praca.problems.choices import ReportState
from praca.problems.models import Problem, Waiver
from praca.problems.permissions import ReportPermissions
from praca.problems.views.steps import signing_context
from praca.problems.waiver_permissions import MEANING, WaiverPermissions
from praca.problems.workflow import MEANINGS, SIGNING_IN
from praca.projects.roles import Roles


class SignableReport(Signable):
    name, model = "problem", Problem

    def meaning(self, record: Problem) -> str:
        return MEANINGS[SIGNING_IN[ReportState(record.state)]]

    def read(self, user: User, roles: Roles, record: Problem) -> Reading:
        standing = ReportPermissions(record, user, roles)
        standing.require("sign")
        if missing := standing.missing("sign"):
            raise Refused("It is not ready to sign.", missing)
        return Reading(
            standing.signable(),
            "problems/signed_content.html",
            signing_context(standing, standing.signing),
            "problems/signing_notes.html",
        )

    def sign(self, user: User, record: Problem, version: int, proof: Proof, role: str) -> None:
        services.sign(user, record, version, proof, role)


class SignableWaiver(Signable):
    name, model = "waiver", Waiver

    def title(self, record: Waiver) -> str:
        return f"Waiver {record}"

    def meaning(self, record: Waiver) -> str:
        return MEANING

    def read(self, user: User, roles: Roles, record: Waiver) -> Reading:
        standing = WaiverPermissions(record, ReportPermissions(record.problem, user, roles))
        standing.require("sign")
        context = {"waiver": record, "standing": standing}
        return Reading(standing.signable(), "waivers/record.html", context)

    def sign(self, user: User, record: Waiver, version: int, proof: Proof, role: str) -> None:
        services.sign_waiver(user, record, version, proof, role)
