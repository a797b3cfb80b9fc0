"""What this package takes from an export, in the order of writing, and what it leaves."""

from praca.transfer import investigation_tables as investigation
from praca.transfer import report_tables as reports
from praca.transfer import setup_tables as setup
from praca.transfer import signed_tables as signed
from praca.transfer.table import LeftOut, TransferTable

TABLES = (
    setup.Settings("projects.project", ""),
    setup.Items("projects.item", "item"),
    TransferTable("projects.unit", "unit"),
    setup.Codes("codes.defectcode", "defect code", under="project"),
    TransferTable("codes.retirement", "code retirement", under="project"),
    TransferTable("problems.extrafield", "extra field"),
    setup.Rules("problems.riskrule", "risk rule", under="project"),
    setup.Rules("problems.signingrule", "signing rule", under="project"),
    setup.Rules("problems.terminology", "number format", under="project"),
    TransferTable("problems.reportclass", "report class"),
    TransferTable("problems.listentry", "list entry"),
    reports.Reports("problems.problem", "report"),
    reports.Deadlines("problems.deadline", "deadline"),
    investigation.Teams("problems.actionteam", "team"),
    reports.Actions("problems.correctiveaction", "action", under="problem"),
    TransferTable("problems.defectivepart", "part", under="problem"),
    TransferTable("problems.damageeffect", "damage effect", under="problem"),
    TransferTable("problems.link", "link", under="problem"),
    reports.Comments("problems.comment", "comment", under="problem"),
    reports.Dissents("problems.dissent", "dissent", under="problem"),
    reports.Attachments("problems.attachment", "attachment", under="problem"),
    investigation.Causes("problems.causenode", "cause", under="problem"),
    investigation.CauseFiles("problems.causefile", "cause file"),
    investigation.FailureReviews("problems.failurereview", ""),
    reports.BoardDecisions("problems.agendaitem", ""),
    reports.Waivers("problems.waiver", "waiver"),
    TransferTable("problems.coveredunit", "covered unit", under="waiver"),
    reports.Discrepancies("discrepancies.discrepancy", "discrepancy"),
    # Those from an earlier move come first, so that each record's are in order of age.
    TransferTable("transfer.verificationelsewhere", "verification made elsewhere", under="problem"),
    signed.Verifications("problems.verification", "verification made elsewhere", under="problem"),
    signed.AboutARecord("transfer.origin", "origin"),
    signed.AboutARecord("transfer.signatureelsewhere", "signature made elsewhere"),
    signed.Signatures("journal.signature", "signature made elsewhere"),
)

_PEOPLE = "No account is made, and no role is granted"
_BOARD = "Its seats and votes are those of the other site’s people"
_IMPORTS = "What it brought in comes with the other records"

LEFT_OUT = {
    "journal.entry": LeftOut("history entry", "A journal holds only what this site has seen"),
    "accounts.user": LeftOut("account", _PEOPLE),
    "projects.membership": LeftOut("membership", _PEOPLE),
    "projects.standin": LeftOut("stand-in", _PEOPLE),
    "problems.problem_authors": LeftOut("", "Whoever imports a report is its author"),
    "problems.meeting": LeftOut("board meeting", _BOARD),
    "problems.meetingfile": LeftOut("meeting paper", "It belongs to a meeting, which stays behind"),
    "problems.teammember": LeftOut("", _PEOPLE),
    "problems.crossprojectlink": LeftOut("cross-project link", "The other project stays behind"),
    "problems.seat": LeftOut("", _BOARD),
    "problems.vote": LeftOut("vote", _BOARD),
    "imports.import": LeftOut("earlier import", _IMPORTS),
    "imports.acceptance": LeftOut("", _IMPORTS),
    "imports.undo": LeftOut("", _IMPORTS),
}
