"""Who must act next on a report, and the one button that does it."""

from dataclasses import dataclass, field, replace
from typing import Any

from django.urls import reverse

from praca.common.errors import Forbidden, Missing, Refused
from praca.problems import extra
from praca.problems.choices import ReportState
from praca.problems.guards import reasons_to_send_back
from praca.problems.labels import role_label
from praca.problems.models import Problem
from praca.problems.pending import PendingStep, PendingWork
from praca.problems.permissions import ReportPermissions
from praca.problems.sections import FINDER_FIELDS, ROWS
from praca.problems.short_form import may_disposition_and_sign, may_review_and_verify
from praca.problems.waiver_permissions import why_unsignable
from praca.problems.workflow import STEPS
from praca.projects.roles import CONTRIBUTORS, Role, in_words
from praca.projects.team import Team

_STEP_OF_QUEUE = {
    "sign": "sign",
    "vote": "vote",
    "decide": "decide_board",
    "defer": "defer_board",
    "send_back": "reject",
    "write_waiver": "request_waiver",
    "code": "set_final_code",
    "verify": "verify",
}
_ROW_BUTTONS = {
    "dissent": ("Answer the dissent", "answer_dissent"),
    "action": ("Mark an action done", "complete_action"),
    "ownerless": ("Mark an action done", "complete_action"),
}


@dataclass(frozen=True)
class Link:
    text: str
    url: str = ""


@dataclass(frozen=True)
class NextStep:
    text: str
    button: Link | None = None
    missing: list[Link] = field(default_factory=list)
    why_not_you: str = ""
    second_button: Link | None = None


def step_link(problem: Problem, name: str, text: str = "") -> Link:
    url = reverse(f"problem_{name}", args=[problem.project.key, problem.number])
    return Link(text or STEPS[name].label, url)


def next_step(standing: ReportPermissions) -> NextStep:
    problem = standing.problem
    work = PendingWork(problem, Team(problem.project_id), standing.signatures)
    found = _in_words(standing, work)
    short = filter(None, [short_form_link(standing)])
    first, second, *_ = [*short, *_buttons(standing, work), found.button, None]
    return replace(
        found,
        text=found.text + _unstaffed(work),
        button=first,
        second_button=second,
        why_not_you="" if first else found.why_not_you,
    )


def short_form_link(standing: ReportPermissions) -> Link | None:
    if may_disposition_and_sign(standing):
        return step_link(standing.problem, "disposition_and_sign", "Disposition and sign")
    if may_review_and_verify(standing):
        return step_link(standing.problem, "review_and_verify", "Review, verify and sign")
    return None


def _buttons(standing: ReportPermissions, work: PendingWork) -> list[Link]:
    """One for each kind of step that waits for this person."""
    mine = work.steps_for(standing)
    # An engineer can mark anyone's action done, without being asked to.
    mine += [
        step
        for step in work.steps
        if step.queue == "action" and standing.may("complete_action", step.row)
    ]
    buttons: dict[str, Link] = {}
    for step in mine:
        if step.queue == "analyse":
            button = _analysis_button(standing)
        else:
            button = button_for(standing.problem, step.queue, step.row)
        buttons.setdefault(button.text, button)
    return list(buttons.values())


def button_for(problem: Problem, queue: str, row: Any) -> Link:
    """For a `PendingStep` of this queue and row, past the analysis."""
    key = problem.project.key
    if queue in ("waiver", "withdraw_waiver"):
        return Link("Go to the waiver", reverse("waiver", args=[key, row.number]))
    if queue == "agenda":
        return Link("Go to the board", reverse("board", args=[key]))
    if queue in _ROW_BUTTONS:
        text, route = _ROW_BUTTONS[queue]
        return Link(text, reverse(route, args=[key, problem.number, row.pk]))
    return step_link(problem, _STEP_OF_QUEUE[queue])


def _analysis_button(standing: ReportPermissions) -> Link:
    if not (missing := standing.missing("send_to_review")):
        return step_link(standing.problem, "send_to_review")
    if all(each.field in (*ROWS, "causes") for each in missing):
        return Link("Add what is missing", _where_to_supply(standing, missing[0].field))
    return step_link(standing.problem, "edit_analysis", "Write the analysis")


def _in_words(standing: ReportPermissions, work: PendingWork) -> NextStep:
    problem = standing.problem
    if problem.state == ReportState.ANALYSIS:
        if missing := standing.missing("send_to_review"):
            text = "A project engineer completes the analysis, disposition and corrective action."
            if problem.has_short_form:
                return NextStep("A project engineer gives it a disposition, and signs.")
            if Role.REPORTER in standing.roles and not standing.roles & CONTRIBUTORS:
                return NextStep(text)  # The list would read as work for whoever just filed it.
            return NextStep(text, missing=missing_links(standing, missing))
        return NextStep("A project engineer sends it to review.")
    if problem.state == ReportState.CLOSED and problem.closed_elsewhere:
        return _closed_elsewhere(standing)
    if problem.state == ReportState.CLOSED:
        return NextStep(f"Closed as of {problem.closed_on}.")
    if problem.undo:
        text = f"This report was voided when {problem.undo.imported} was undone."
        return NextStep(
            text, Link(f"Go to {problem.undo.imported}", problem.undo.get_absolute_url())
        )
    if problem.state == ReportState.VOID:
        return NextStep("This report is void, and counts in no figure.")
    if _first(work, "send_back"):
        text = "It cannot go on as it is. A project engineer or S&MA sends it back."
        return NextStep(text, missing=missing_links(standing, list(reasons_to_send_back(problem))))
    if problem.state == ReportState.ACTION:
        return _in_action(standing, work)
    if missing := standing.missing("sign"):
        text = "This must be settled before the closure is signed." + _waiver_to_withdraw(work)
        return NextStep(text, missing=missing_links(standing, missing))
    if problem.awaits_board:
        signatures = f" {_signatures_wanted(standing)}" if standing.unsigned else ""
        return NextStep(_before_board(work) + signatures)
    if problem.awaits_customer and not standing.unsigned:
        link = Link("Go to the customer’s approval", f"{problem.get_absolute_url()}#customer")
        return NextStep("The team has signed. It waits for the customer’s approval.", link)
    return NextStep(_signatures_wanted(standing), why_not_you=_why_not(standing, "sign"))


def _first(work: PendingWork, queue: str) -> PendingStep | None:
    return next((step for step in work.steps if step.queue == queue), None)


def _closed_elsewhere(standing: ReportPermissions) -> NextStep:
    problem = standing.problem
    when = f" on {problem.closed_on}" if problem.closed_on else ""
    text = f"Closed elsewhere{when}, and imported with no signature."
    if problem.verification or not problem.is_fault or not problem.imported:
        return NextStep(text)
    text += " Its fix earns no reliability credit until S&MA accepts it."
    return NextStep(text, Link(f"Go to {problem.imported}", problem.imported.get_absolute_url()))


def _signatures_wanted(standing: ReportPermissions) -> str:
    roles = ", ".join(role_label(standing.problem.project_id, role) for role in standing.unsigned)
    what = "review" if standing.problem.state == ReportState.REVIEW else "closure"
    return f"The {what} waits for the signature of: {roles}."


def _before_board(work: PendingWork) -> str:
    if (item := work.problem.agenda_item) is None:
        return "S&MA or the assurance manager puts it before the material review board."
    meeting = item.meeting
    votes = f"{len(item.votes.all())} of {len(meeting.member_ids)} members have voted"
    if _first(work, "defer"):
        return (
            f"At meeting {meeting.number}, {votes}, and nobody can sign a decision on those votes. "
            "Unless one changes, S&MA or the assurance manager takes it off the agenda."
        )
    when = f", on {meeting.date}" if meeting.upcoming else ""
    return f"The board decides it at meeting {meeting.number}{when}: {votes}."


def _in_action(standing: ReportPermissions, work: PendingWork) -> NextStep:
    missing = missing_links(standing, standing.missing("verify"))
    if step := _first(work, "ownerless"):
        text = (
            f"{step.row.owner} owns an action, and no longer works on this project. A project "
            "engineer marks it done, or reschedules it with another owner."
        )
        return NextStep(text, missing=missing)
    if _first(work, "action"):
        return NextStep("The owners carry out their corrective actions.", missing=missing)
    if _first(work, "code"):
        return NextStep("A project engineer sets the final defect code.")
    if missing:
        text = "This must be settled before S&MA can verify it." + _waiver_to_withdraw(work)
        return NextStep(text, missing=missing)
    return NextStep(
        "S&MA verifies the corrective action.", why_not_you=_why_not(standing, "verify")
    )


def _waiver_to_withdraw(work: PendingWork) -> str:
    if step := _first(work, "withdraw_waiver"):
        reason = why_unsignable(step.row, work.problem)
        return f" A project engineer or S&MA withdraws waiver {step.row}. {reason}"
    return ""


def _unstaffed(work: PendingWork) -> str:
    if not work.unstaffed:
        return ""
    ask = "ask a project administrator to add one."
    signing = (step.roles for step in work.unstaffed if step.queue in ("sign", "waiver", "verify"))
    if roles := frozenset().union(*signing):
        return f" No member can sign as {in_words(roles)}: {ask}"
    if (step := work.unstaffed[0]).queue == "agenda":
        return f" The board lacks a project engineer, or S&MA who did not write the report: {ask}"
    what = "answer the dissent" if step.queue == "dissent" else "do this"
    return f" No member can {what} as {in_words(step.roles)}: {ask}"


def _why_not(standing: ReportPermissions, name: str) -> str:
    """Why this person cannot take the step. Blank unless they hold a role that it waits for."""
    try:
        standing.require(name)
    except (Forbidden, Refused) as refusal:
        if standing.roles & (set(standing.unsigned) or STEPS[name].roles):
            return str(refusal)
    return ""


def missing_links(standing: ReportPermissions, missing: list[Missing]) -> list[Link]:
    return [Link(each.message, _where_to_supply(standing, each.field)) for each in missing]


def _where_to_supply(standing: ReportPermissions, name: str) -> str:
    problem = standing.problem
    if name in ("articles", "dissents", "waivers"):
        return f"{problem.get_absolute_url()}#{name}"
    if name == "report_class":
        return step_link(problem, "raise_class").url if standing.may("raise_class") else ""
    if name == "causes":
        return reverse("causes", args=[problem.project.key, problem.number])
    if name == "occurrence_of" and problem.state == ReportState.ACTION:
        return problem.plan.get_absolute_url()
    if name in ROWS:
        if not standing.may("edit_analysis"):
            return f"{problem.get_absolute_url()}#{name}"
        return reverse("new_row", args=[problem.project.key, problem.number, name])
    extras = problem.project.extra_fields.all() if name.startswith(extra.PREFIX) else ()
    finders = [*FINDER_FIELDS, *(f.name for f in extras if f.section in extra.FINDER_SECTIONS)]
    step = "edit_filing" if name in finders else "edit_analysis"
    step = "set_final_code" if problem.state == ReportState.ACTION else step
    return f"{step_link(problem, step).url}#id_{name}" if standing.may(step) else ""
