"""The one table of states, steps and signers. Services, pages, the API and the docs all read it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from praca.common.errors import Missing
from praca.problems import guards
from praca.problems.choices import OPEN_STATES, ReportState, RuleFor, Signing
from praca.problems.models import Problem
from praca.problems.models.report_class import SIGNERS_OF
from praca.projects.models import Project
from praca.projects.roles import (
    ASSURANCE,
    CONTRIBUTORS,
    EVERYONE,
    REPORTERS,
    SIGNERS,
    Role,
    Roles,
    in_words,
)

ENGINEERS = frozenset({Role.ENGINEER})
CONVENERS = frozenset({Role.SMA, Role.ASSURANCE_MANAGER})
LIAISON = SIGNERS - ENGINEERS  # Who deals with the customer.
SUBMITTED = (*OPEN_STATES, ReportState.CLOSED, ReportState.VOID)


@dataclass(frozen=True)
class Step:
    name: str
    label: str
    states: tuple[ReportState, ...]
    roles: Roles
    needs: str
    also: str = ""  # Who else may, if they hold one of `also_roles`: "initiator" or "owner".
    signed: bool = False
    guard: Callable[[Problem], Iterable[Missing]] = lambda problem: ()
    also_roles: Roles = CONTRIBUTORS

    @property
    def who(self) -> str:
        if not self.also:
            return in_words(self.roles)
        also = self.also if Role.REPORTER in self.also_roles else f"{self.also} if not a reporter"
        return f"{in_words(self.roles)}, or the {also}" if self.roles else f"The {also}"


_STEPS = (
    Step(
        "submit",
        "Submit",
        (ReportState.DRAFT,),
        frozenset(),
        "Title, item, date and description. Gives the next number",
        also="initiator",
        also_roles=REPORTERS,
        guard=guards.for_submission,
    ),
    Step(
        "edit_filing",
        "Edit what happened",
        (ReportState.DRAFT, ReportState.ANALYSIS),
        ENGINEERS,
        "",
        also="initiator",
        also_roles=REPORTERS,
    ),
    Step(
        "edit_analysis",
        "Edit analysis",
        (ReportState.ANALYSIS,),
        ENGINEERS,
        "A reason, to lower a severity or risk rating, or to call a failure a nonconformance",
    ),
    Step("raise_class", "Raise the class", (ReportState.ANALYSIS,), SIGNERS, "A higher class"),
    Step(
        "lower_class",
        "Lower the class",
        (ReportState.ANALYSIS,),
        ASSURANCE,
        "A lower class, and a reason",
        signed=True,
    ),
    Step(
        "send_to_review",
        "Send to review",
        (ReportState.ANALYSIS,),
        ENGINEERS,
        "C, D and E complete; the damage worksheet if called for; an action or a reason for none; "
        "any cause tree finished",
        guard=guards.for_review,
    ),
    Step(
        "sign",
        "Sign",
        (ReportState.REVIEW, ReportState.APPROVAL),
        SIGNERS,
        "An open slot for a role that the signer holds; for closure, every dissent answered",
        signed=True,
        guard=guards.for_signing,
    ),
    Step("vote", "Vote", (ReportState.REVIEW,), SIGNERS, "A seat at the board meeting that has it"),
    Step(
        "decide_board",
        "Sign the board’s decision",
        (ReportState.REVIEW,),
        ASSURANCE,
        "A seat, and a rationale. To approve: the votes of most members, the signer’s among them",
        signed=True,
    ),
    Step("defer_board", "Take it off the agenda", (ReportState.REVIEW,), CONVENERS, "A reason"),
    Step(
        "request_waiver",
        "Write a waiver",
        (*OPEN_STATES, ReportState.CLOSED),
        ENGINEERS,
        "A repair, a use as is or a request for a waiver",
    ),
    Step(
        "complete_action",
        "Mark an action done",
        (ReportState.ANALYSIS, ReportState.ACTION),
        ENGINEERS,
        "The date it was done",
        also="owner",
        also_roles=REPORTERS,
    ),
    Step(
        "reschedule_action",
        "Reschedule an action",
        OPEN_STATES,
        CONTRIBUTORS,
        "A reason. It breaks no signature, and the first due date is kept",
    ),
    Step(
        "add_other_action",
        "Add a containment, preventive or follow-up action",
        OPEN_STATES,
        CONTRIBUTORS,
        "",
    ),
    Step(
        "set_final_code",
        "Set the final defect code",
        (ReportState.ACTION,),
        ENGINEERS,
        "That the reviewers signed no final code",
    ),
    Step(
        "verify",
        "Verify",
        (ReportState.ACTION,),
        ASSURANCE,
        "Every action and article done, a final defect code, any waiver requested, and section F",
        signed=True,
        guard=guards.for_verification,
    ),
    Step(
        "reject",
        "Reject",
        (ReportState.REVIEW, ReportState.ACTION, ReportState.APPROVAL),
        SIGNERS,
        "A reason, and the earlier state to return to",
    ),
    Step(
        "reopen",
        "Reopen",
        (ReportState.CLOSED, ReportState.VOID),
        SIGNERS - ENGINEERS,
        "A reason, and the state to return to; a void report returns to analysis",
    ),
    Step(
        "void",
        "Void",
        OPEN_STATES,
        ASSURANCE,
        "A reason, and every dissent answered",
        signed=True,
        guard=guards.unanswered_dissent,
    ),
    Step("rule_not_relevant", "Rule not relevant", OPEN_STATES, ASSURANCE, "A reason", signed=True),
    Step(
        "rule_relevant", "Count it again", (*OPEN_STATES, ReportState.CLOSED), SIGNERS, "A reason"
    ),
    Step(
        "attach",
        "Attach a file",
        (ReportState.ANALYSIS, ReportState.ACTION),
        REPORTERS,
        "In action, it is evidence of the fix",
    ),
    Step(
        "add_addendum",
        "Add an addendum",
        (ReportState.REVIEW, ReportState.APPROVAL, ReportState.CLOSED),
        REPORTERS,
        "A file. It is shown as added later, and no signature covers it",
    ),
    Step("assign", "Assign", OPEN_STATES, CONTRIBUTORS, ""),
    # Not for a reporter: a failure marked as a duplicate leaves the MTBF and the FMEA's counts.
    Step(
        "link",
        "Link to another report",
        SUBMITTED,
        SIGNERS,
        "S&MA and a reason, to rule out a recurrence",
        also="initiator",
    ),
    Step("comment", "Comment", SUBMITTED, REPORTERS, ""),
    Step("dissent", "Record a dissent", SUBMITTED, EVERYONE, ""),
    Step(
        "answer_dissent",
        "Answer a dissent",
        SUBMITTED,
        SIGNERS - ENGINEERS,
        "Someone other than the dissenter",
    ),
)
STEPS = {step.name: step for step in _STEPS}

SIGNING_IN = {ReportState.REVIEW: Signing.REVIEW, ReportState.APPROVAL: Signing.CLOSURE}

DEFAULT_SIGNERS = {
    RuleFor.REVIEW: (Role.ENGINEER, Role.SMA),
    RuleFor.CLOSE_TEST: (Role.ENGINEER, Role.SMA, Role.ASSURANCE_MANAGER, Role.PROJECT_MANAGER),
    RuleFor.CLOSE_OTHER: (Role.ENGINEER, Role.SMA),
    RuleFor.WAIVER: (Role.SMA, Role.PROJECT_MANAGER),
    RuleFor.DISPOSITION: (Role.ENGINEER, Role.SMA),
}

MEANINGS = {
    Signing.REVIEW: "I concur with the analysis, the disposition and the corrective action plan.",
    Signing.BOARD: "I record the material review board’s decision, with its votes.",
    Signing.VERIFICATION: "I have verified the corrective action, as section F records.",
    Signing.CLOSURE: "I approve the closure of this report.",
    Signing.NOT_RELEVANT: "I rule that this failure is not relevant to reliability.",
    Signing.LOWER_CLASS: "I rule that this report belongs to a lower class.",
    Signing.VOID: "I declare this report void.",
}

# The signatures that a return to each state supersedes.
_FROM_REVIEW = (Signing.REVIEW, Signing.BOARD, Signing.VERIFICATION, Signing.CLOSURE)
SUPERSEDED_BY_RETURN = {
    ReportState.ANALYSIS: (*_FROM_REVIEW, Signing.VOID),
    ReportState.REVIEW: _FROM_REVIEW,
    ReportState.ACTION: (Signing.VERIFICATION, Signing.CLOSURE),
    ReportState.APPROVAL: (Signing.CLOSURE,),
}


def earlier_states(state: str, closed_elsewhere: bool = False) -> tuple[ReportState, ...]:
    """Where a report in this state can be sent back to. An imported one has passed no step."""
    if state == ReportState.CLOSED and not closed_elsewhere:
        return OPEN_STATES
    if state in OPEN_STATES:
        return OPEN_STATES[: OPEN_STATES.index(state)]
    return (ReportState.ANALYSIS,)


def signing_rules(project: Project) -> dict[str, list[str]]:
    defaults = {step.value: [role.value for role in DEFAULT_SIGNERS[step]] for step in RuleFor}
    return defaults | {rule.step: rule.roles for rule in project.signing_rules.all()}


def signers_of_step(problem: Problem, step: RuleFor) -> list[str]:
    """By today's rule of its class, or else of its project."""
    of_class = None if problem.is_misclassed else problem.report_class
    own: list[str] = getattr(of_class, SIGNERS_OF[step], [])
    return own or signing_rules(problem.project)[step]


def signers_for(problem: Problem, state: str) -> list[str]:
    """The slots that a report gets on entering a state. Later rule changes leave them alone."""
    if state not in SIGNING_IN:
        return []
    if state == ReportState.REVIEW:
        return signers_of_step(problem, RuleFor.REVIEW)
    step = RuleFor.CLOSE_TEST if problem.found_in_test else RuleFor.CLOSE_OTHER
    closers = signers_of_step(problem, step)
    return with_red_flag(closers) if problem.red_flag else closers


def with_red_flag(closers: list[str]) -> list[str]:
    return list(dict.fromkeys([*closers, Role.PROJECT_MANAGER.value]))
