"""Clearing, working on, splitting and correcting a report's lines."""

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from praca.accounts.models import User
from praca.articles.choices import REINSPECTED, DecisionKind, LineDisposition, LineState
from praca.articles.models import ArticleDecision, ArticleLine
from praca.articles.services.steps import Taking, independent_role, note_on_report, taking
from praca.common.errors import Forbidden, Refused
from praca.common.fields import validate_amount
from praca.common.validation import required_text
from praca.common.wording import first_few
from praca.journal import services as journal
from praca.journal.models import Entry
from praca.journal.signing import Proof
from praca.problems.article_summary import summary_of
from praca.problems.choices import ReportState
from praca.problems.models import Problem, Waiver
from praca.problems.permissions import ReportPermissions
from praca.projects.access import require_role
from praca.projects.roles import ASSURANCE, CONTRIBUTORS

Lines = Sequence[ArticleLine | int]
MOST_PARTS = 100

SUSPECT_AGAIN = {
    "state": LineState.SUSPECT,
    "disposition": "",
    "taken_back": True,
    "work": "",
    **dict.fromkeys(("decision", "inspection", "release", "worked_by")),
    **dict.fromkeys(("dispositioned_on", "finished_on")),
}


def barred_from(name: str, standing: ReportPermissions, lines: Sequence[ArticleLine]) -> set[int]:
    """The ids of those who did the work that this inspection passes."""
    workers = {pk for line in lines for pk in line.workers}
    return workers | standing.authors if name == "clear" else workers


def clear(
    user: User, problem: Problem, version: int, lines: Lines, proof: Proof, statement: str
) -> ArticleDecision:
    """Any hold stays until S&MA lifts it."""
    with taking(user, problem, version, "clear", lines) as step:
        decision = _inspect(step, "clear", proof, DecisionKind.CLEARANCE, statement)
        values = {"state": LineState.CLEARED, "finished_on": decision.written_on}
        step.change("cleared", values | {"inspection": decision}, decision.statement)
        return decision


def reinspect(
    user: User, problem: Problem, version: int, lines: Lines, proof: Proof, statement: str
) -> ArticleDecision:
    """Lines that fail it go back with `take_back`."""
    with taking(user, problem, version, "reinspect", lines) as step:
        decision = _inspect(step, "reinspect", proof, DecisionKind.REINSPECTION, statement)
        values = {"state": LineState.DONE, "finished_on": decision.written_on}
        step.change("reinspected", values | {"inspection": decision}, decision.statement)
        return decision


def _inspect(
    step: Taking, name: str, proof: Proof, kind: DecisionKind, statement: str
) -> ArticleDecision:
    standing = step.standing
    signer = independent_role(
        standing.user, standing.roles, barred_from(name, standing, step.lines)
    )
    statement = required_text("statement", statement, "Say how they were inspected.")
    return step.sign(proof, kind, statement, signer)


def record_work(
    user: User,
    problem: Problem,
    version: int,
    lines: Lines,
    work: str,
    worked_by: User | None = None,
    **costs: float | None,
) -> None:
    """This ends a line, unless it is a rework or repair. The costs are of all lines together."""
    with taking(user, problem, version, "record_work", lines) as step:
        work, worker = required_text("work", work, "Say what was done."), worked_by or user
        if not step.problem.project.roles_of(worker):
            raise ValidationError({"worked_by": f"{worker} is not on this project."})
        if any(line.disposition not in REINSPECTED for line in step.lines):
            require_role(step.standing.roles, CONTRIBUTORS)
        _require_waivers(step)
        alike = defaultdict(list)
        for line in step.lines:
            workers = tuple(sorted({*line.workers, user.pk, worker.pk}))
            alike[workers, line.disposition in REINSPECTED].append(line)
        for (workers, reinspected), rows in alike.items():
            values: dict[str, Any] = {"work": work, "worked_by": worker, "workers": list(workers)}
            if not reinspected:
                values |= {"state": LineState.DONE, "finished_on": timezone.localdate()}
            journal.update_many(user, "article.worked_on", rows, values)
        _share_costs(user, step.lines, costs)
        note_on_report(user, "articles.worked_on", step.problem, step.lines, work)


def _require_waivers(step: Taking) -> None:
    if not (waived := [each for each in step.lines if each.disposition == LineDisposition.WAIVER]):
        return
    waivers: list[Waiver] = [each for each in step.problem.waivers.all() if each.in_force]
    units = {unit.pk for waiver in waivers for unit in waiver.units}
    others = " ".join(waiver.other_articles for waiver in waivers).casefold()
    if uncovered := [
        line
        for line in waived
        if not (line.lot.code.casefold() in others if line.lot else line.unit_id in units)
    ]:
        raise Refused(
            f"No approved waiver of {step.problem} names {first_few(uncovered, 5)}. "
            "A waiver lists a unit, or gives a lot’s code among its other articles."
        )


def set_costs(
    user: User, problem: Problem, version: int, lines: Lines, **costs: float | None
) -> None:
    """Of all the lines together. A cost that is left out stays as it is."""
    with taking(user, problem, version, "set_costs", lines) as step:
        if not _share_costs(user, step.lines, costs):
            raise ValidationError({"material_cost": "Enter a material or a labour cost."})
        note_on_report(user, "articles.costed", step.problem, step.lines)


def _share_costs(user: User, lines: list[ArticleLine], costs: dict[str, float | None]) -> bool:
    given = {name: cost for name, cost in costs.items() if cost is not None}
    for name, cost in given.items():
        try:
            if name not in ArticleLine.COSTS:
                raise ValidationError("This cannot be set here.")
            validate_amount(cost)
        except ValidationError as error:
            raise ValidationError({name: error}) from error
    whole, alike = sum(line.quantity for line in lines), defaultdict(list)
    for line in lines if given else ():
        alike[line.quantity].append(line)
    for quantity, rows in alike.items():
        shares = {name: cost * quantity / whole for name, cost in given.items()}
        journal.update_many(user, "article.costed", rows, shares)
    return bool(given)


def split(
    user: User, problem: Problem, version: int, lines: Lines, quantities: Sequence[int]
) -> list[ArticleLine]:
    """One line becomes several, each with its state and hold, and its share of the costs."""
    with taking(user, problem, version, "split", lines) as step:
        if len(step.lines) > 1:
            raise ValidationError({"lines": "Split one line at a time."})
        (line,) = step.lines
        if not 2 <= len(quantities) <= MOST_PARTS or min(quantities) < 1:
            message = f"Give from 2 to {MOST_PARTS} quantities, each of at least 1."
            raise ValidationError({"quantities": message})
        if sum(quantities) != line.quantity:
            message = f"These add up to {sum(quantities):,}, and the line has {line.quantity:,}."
            raise ValidationError({"quantities": message})
        whole, why = copy(line), "Into " + " + ".join(f"{each:,}" for each in quantities) + "."
        journal.update(user, "article.split", line, _share(whole, quantities[0]), reason=why)
        parts = [line]
        for quantity in quantities[1:]:
            kept = {field.attname: getattr(whole, field.attname) for field in whole._meta.fields}
            own = {"id": None, "version": 1, "split_from_id": line.pk, **_share(whole, quantity)}
            parts.append(ArticleLine(**kept | own))
            journal.create(user, "article.split_off", parts[-1], reason=why)
        note_on_report(user, "articles.split", step.problem, [whole], why)
        return parts


def _share(whole: ArticleLine, quantity: int) -> dict[str, Any]:
    costs = {name: getattr(whole, name) for name in ArticleLine.COSTS}
    shares = {name: cost and cost * quantity / whole.quantity for name, cost in costs.items()}
    return {"quantity": quantity, **shares}


def take_back(user: User, problem: Problem, version: int, lines: Lines, reason: str) -> None:
    """For a failed reinspection, or a wrong decision. What was signed stays on the record."""
    with taking(user, problem, version, "take_back", lines) as step:
        step.change("taken_back", SUSPECT_AGAIN, required_text("reason", reason))


def strike_out(user: User, problem: Problem, version: int, lines: Lines, reason: str) -> None:
    """For lines entered in error. They stay, and count nowhere."""
    with taking(user, problem, version, "strike_out", lines) as step:
        problem, reason = step.problem, required_text("reason", reason)
        if not step.standing.roles & ASSURANCE:
            _require_own(user, step.lines)
        step.change("struck_out", {"struck_out": True}, reason)
        reviewed = problem.state != ReportState.ANALYSIS and not problem.closed_elsewhere
        if reviewed and not problem.disposition and not summary_of(problem).covers_own_article:
            raise Refused(
                f"{problem} went to review with its articles in place of a disposition. "
                "Add the right line first, or send the report back to analysis."
            )


def _require_own(user: User, lines: Sequence[ArticleLine]) -> None:
    """Striking out would otherwise clear a suspect with no signature."""
    if any(line.taken_back for line in lines):
        raise Forbidden("A decision was once signed on this line, so only S&MA strikes it out.")
    added = Entry.objects.filter(chain=lines[0].project_id, action="article.added", actor=user)
    own = set(added.values_list("row_id", flat=True))
    if others := [line for line in lines if (line.split_from_id or line.pk) not in own]:
        raise Forbidden(
            f"Someone else listed {first_few(others, 5)}. They or S&MA can strike that out."
        )
