"""What a report still lacks for its next step."""

import datetime
from collections.abc import Iterable, Iterator

from django.utils.text import capfirst

from praca.common.errors import Missing
from praca.common.orm.related import children
from praca.common.wording import several
from praca.problems.article_summary import summary_of
from praca.problems.cause_tree import unfinished_causes
from praca.problems.choices import BOARD_DISPOSITIONS, Disposition, Domain, FixScope, ReportState
from praca.problems.class_guards import decided_under_lighter_rules, misclassed
from praca.problems.class_rules import (
    CODE,
    GROUP_NAMES,
    OPTIONAL,
    PLAN,
    RATING,
    STANDARD,
    NeededFor,
)
from praca.problems.labels import field_label
from praca.problems.models import Problem, RiskRule, Verification
from praca.problems.models.rows import verified_before

_PLAIN_FIELDS = {*STANDARD, *OPTIONAL} - {
    *GROUP_NAMES,
    "process",
    "failure_mode",
    "disposition_rationale",
}


def for_submission(problem: Problem) -> Iterator[Missing]:
    return _blank(problem, ("title", "date_identified", "description"))


def for_review(problem: Problem) -> Iterator[Missing]:
    failure, required = problem.called_a_failure, problem.required
    yield from misclassed(problem)
    if "process" in required and not problem.found_in_test:
        yield from _blank(problem, ["process"])
    yield from _blank(problem, ["kind", *(name for name in required if name in _PLAIN_FIELDS)])
    if failure or "failure_mode" in required:
        yield from _blank(problem, ["failure_mode"])
    if failure:
        yield from _blank(problem, ["severity"])
    if CODE in required and not (problem.initial_code_id or problem.final_code_id):
        yield Missing("initial_code", "Choose an initial or a final defect code.")
    if problem.damage_assessment_needed and not problem.rows("damage_effects"):
        yield Missing("damage_effects", "Fill in the damage assessment worksheet.")
    yield from unfinished_causes(problem)
    yield from _rating(problem)
    yield from _disposition(problem)
    yield from decided_under_lighter_rules(problem)
    if problem.occurrence_of:
        yield from _shared_plan(problem, problem.occurrence_of)
    else:
        yield from _plan(problem, counts=failure or problem.severity is not None)
    for field in problem.project.extra_fields.filter(retired=False):
        if (field.required or field.name in required) and field.key not in problem.extra_fields:
            yield Missing(field.name, f"Fill in “{field.label}”.")


def _disposition(problem: Problem) -> Iterator[Missing]:
    articles = summary_of(problem)
    # The board or the customer would otherwise have nothing of the report's to approve.
    heard = NeededFor.ALWAYS in (problem.rules.board, problem.rules.customer)
    if problem.disposition or heard or not articles.covers_own_article:
        yield from _blank(problem, ["disposition"])
        # Whoever accepts a departure from the drawing must say why, in any class.
        if "disposition_rationale" in problem.required or problem.disposition in BOARD_DISPOSITIONS:
            yield from _blank(problem, ["disposition_rationale"])
    signed = articles.dispositions - {"retrofit"}
    if articles.covers_own_article and signed and problem.disposition not in {"", *signed}:
        message = "None of its articles has this disposition. Clear it, or give one of theirs."
        yield Missing("disposition", message)


def _unfinished_articles(problem: Problem) -> Iterator[Missing]:
    if quantity := summary_of(problem).unfinished:
        count = several(quantity, "article is", "articles are")
        yield Missing("articles", f"{count} still suspect, or dispositioned and not done.")


def _rating(problem: Problem) -> Iterator[Missing]:
    required = RiskRule.of(problem.project_id).rating_required or RATING in problem.required
    # Once flagged, a report cannot shed the flag by dropping its rating.
    if required or problem.red_flag or problem.impact or problem.understanding:
        yield from _blank(problem, ("impact", "understanding"))
    if problem.domain == Domain.SOFTWARE and required:
        yield from _blank(problem, ["software_severity"])
    if problem.domain == Domain.HARDWARE and problem.software_severity:
        yield Missing("software_severity", "Clear the software severity: this is hardware.")


def _shared_plan(problem: Problem, parent: Problem) -> Iterator[Missing]:
    if objection := objection_to_sharing(problem, parent):
        yield Missing("occurrence_of", objection)
    if problem.rows("actions"):
        yield Missing("actions", f"Strike out its own actions: it shares those of {parent}.")
    for name in ("fix_scope", "claimed_effectiveness", "claimed_diagnosis", "no_action_reason"):
        if getattr(problem, name) not in (None, ""):
            yield Missing(name, f"Clear “{_label(problem, name)}”: the plan is that of {parent}.")


def objection_to_sharing(problem: Problem, parent: Problem) -> str:
    """Why the report cannot be an occurrence of `parent`; blank if it can."""
    if parent.pk == problem.pk:
        return "A report cannot be an occurrence of itself."
    if parent.state in (ReportState.DRAFT, ReportState.VOID):
        return f"{parent} is {parent.state}, so it has no corrective action to share."
    if parent.occurrence_of:
        return f"{parent} is itself an occurrence. Name {parent.occurrence_of} instead."
    if any(other.state != ReportState.VOID for other in problem.occurrences.all()):
        return "Other reports are occurrences of this one, so it must keep its own plan."
    fix = parent.verification
    if problem.recurrence_of_id == parent.pk:
        return f"It is a recurrence of {parent}, so it needs a fix of its own."
    if fix and not fix.accepts_risk and _seen_after(problem, fix):
        return f"It was found after the fix of {parent} was verified, so it is a recurrence."
    if fix and fix.effectiveness is None and problem.is_fault and not fix.accepts_risk:
        return f"The fix of {parent} was verified with no effectiveness, and this fault needs one."
    return ""


def _seen_after(problem: Problem, fix: Verification) -> bool:
    """A report with no run may be written up late, so one dated the day of the fix is not after."""
    runs = [(run.date, run.entered) for run in problem.runs.all() if not run.void]
    cases = problem.case_failures.filter(run__void=False, run__outcome="fail")
    runs += cases.values_list("run__date", "run__entered")
    return problem.found_on > fix.date or any(verified_before(fix, *run) for run in runs)


def _plan(problem: Problem, counts: bool) -> Iterator[Missing]:
    claimed = problem.claimed_effectiveness
    if not problem.rows("actions"):
        if PLAN in problem.required and not problem.no_action_reason:
            yield Missing("actions", "Add a corrective action, or give a reason for none.")
        elif claimed is not None and claimed.high > 0:
            message = "With no corrective action, the claimed effectiveness must be 0 or blank."
            yield Missing("claimed_effectiveness", message)
        return
    if problem.no_action_reason:
        yield Missing("no_action_reason", "Clear the reason for no action: there are actions.")
    if failed := failed_check_unanswered(problem):
        message = f"The fix did not hold at its check of {failed}. Add a corrective action."
        yield Missing("actions", message)
    yield from _blank(problem, ["fix_scope"])
    if counts:
        yield from _blank(problem, ["claimed_effectiveness"])
        if problem.fix_scope == FixScope.EXTENDED:
            yield from _blank(problem, ["claimed_diagnosis"])
    if problem.fix_scope == FixScope.LOCAL and problem.claimed_diagnosis is not None:
        yield Missing("claimed_diagnosis", "Clear the diagnosis effectiveness: the fix is local.")


def last_failed_check(problem: Problem) -> datetime.date | None:
    """The day on which a fix of this report was last found not to hold."""
    checks = children(problem, "effectiveness_checks")
    return max((check.checked_on for check in checks if check.failed), default=None)


def failed_check_unanswered(problem: Problem) -> datetime.date | None:
    """That day, if all its corrective actions were done before it."""
    failed, done = last_failed_check(problem), [row.done_date for row in problem.rows("actions")]
    return failed if failed and done and all(day and day < failed for day in done) else None


def for_verification(problem: Problem) -> Iterator[Missing]:
    for action in problem.rows("actions"):
        if action.done_date is None:
            yield Missing("actions", f"An action of {action.owner} is not done: {action}")
    if needs_final_code(problem):
        yield from _blank(problem, ["final_code"])
    if reasons := list(reasons_to_send_back(problem)):
        yield from reasons
    elif (parent := problem.occurrence_of) and not parent.verification:
        yield Missing("occurrence_of", f"The shared fix, in {parent}, is not verified yet.")
    yield from _unfinished_articles(problem)
    yield from _pending_waivers(problem)
    if lacks_waiver(problem):
        yield Missing("waivers", "It needs an approved waiver that has not expired.")


def needs_final_code(problem: Problem) -> bool:
    return CODE in problem.required


def for_signing(problem: Problem) -> Iterator[Missing]:
    if problem.state == ReportState.APPROVAL:
        yield from unanswered_dissent(problem)
        yield from _unfinished_articles(problem)
        yield from _pending_waivers(problem)
    yield from reasons_to_send_back(problem)


def reasons_to_send_back(problem: Problem) -> Iterator[Missing]:
    """What stops the report, and cannot be put right in its present state."""
    if problem.state in (ReportState.REVIEW, ReportState.ACTION, ReportState.APPROVAL):
        for each in misclassed(problem):
            yield Missing(each.field, f"{each.message} To do so, reject it to analysis.")
    if problem.state in (ReportState.REVIEW, ReportState.ACTION) and (
        parent := problem.occurrence_of
    ):
        # The parent may have been fixed or voided since this report was sent to review.
        if objection := objection_to_sharing(problem, parent):
            yield Missing("occurrence_of", f"{objection} Reject this report to change its plan.")
        elif (problem.state, parent.state) == (
            ReportState.ACTION,
            ReportState.CLOSED,
        ) and not parent.verification:
            message = (
                f"The shared fix, in {parent}, is not verified yet, and that report was closed "
                "elsewhere. Have S&MA accept or reopen it, or reject this one to change its plan."
            )
            yield Missing("occurrence_of", message)
    if problem.state == ReportState.APPROVAL and _requests_waiver(problem):
        # The closure signs these alone. A fix that was verified with none can still be closed.
        signed = problem.verification.waivers if problem.verification else []
        in_force = (waiver.in_force for waiver in problem.waivers.all() if waiver.pk in signed)
        if signed and not any(in_force):
            message = "Its waiver has expired. Reject it to action, and verify it with a new one."
            yield Missing("waivers", message)


def lacks_waiver(problem: Problem) -> bool:
    """Whether it requests a waiver, and has none in force or on its way."""
    usable = (waiver.pending or waiver.in_force for waiver in problem.waivers.all())
    return _requests_waiver(problem) and not any(usable)


def _requests_waiver(problem: Problem) -> bool:
    return Disposition.WAIVER in (problem.disposition, *summary_of(problem).dispositions)


def unanswered_dissent(problem: Problem) -> Iterator[Missing]:
    for dissent in problem.dissents.all():
        if not dissent.answer:
            yield Missing("dissents", f"The dissent of {dissent.written_by} is not answered.")


def _pending_waivers(problem: Problem) -> Iterator[Missing]:
    for waiver in problem.waivers.all():
        if waiver.pending:
            yield Missing("waivers", f"Waiver {waiver} is neither approved nor withdrawn.")


def _blank(problem: Problem, names: Iterable[str]) -> Iterator[Missing]:
    for name in names:
        if getattr(problem, name) in (None, ""):
            yield Missing(name, f"Fill in “{_label(problem, name)}”.")


def _label(problem: Problem, name: str) -> str:
    usual = capfirst(getattr(Problem._meta.get_field(name), "verbose_name", name))
    return field_label(problem.project_id, name, str(usual))
