"""What every step on a report's articles shares."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Max
from django.utils import timezone

from praca.accounts.models import User
from praca.articles.choices import MEANINGS, DecisionKind, DecisionState
from praca.articles.models import ArticleDecision, ArticleLine
from praca.articles.workflow import CHANGES, MOST_AT_ONCE, STEPS
from praca.common.errors import Forbidden, Refused
from praca.common.wording import first_few
from praca.journal import services as journal
from praca.journal.signing import Proof
from praca.problems.models import Problem
from praca.problems.permissions import ReportPermissions
from praca.problems.services.locking import locked
from praca.projects.roles import SIGNERS, Role, Roles, lent_roles, own_roles
from praca.projects.slots import sign_as

# What the journal names when it writes a line.
LINKS = ("unit__item", "lot__item", "decision__problem", "inspection__problem", "release__problem")


def note_on_report(
    user: User, action: str, problem: Problem, lines: Sequence[ArticleLine], why: str = ""
) -> None:
    """Each line has a history of its own. The report's gets one entry for the whole step."""
    if lines:
        text = f"{first_few(lines, 5)}. {why}".strip()
        journal.note(user, action, problem, reason=text, advance=True)


def change_lines(
    user: User,
    what: str,
    problem: Problem,
    lines: Sequence[ArticleLine],
    values: dict[str, Any],
    why: str,
) -> None:
    journal.update_many(user, f"article.{what}", lines, values, reason=why)
    note_on_report(user, f"articles.{what}", problem, lines, why)


def new_decision(
    user: User, problem: Problem, lines: Sequence[ArticleLine], **values: Any
) -> ArticleDecision:
    last = problem.article_decisions.aggregate(last=Max("number"))["last"] or 0
    decision = ArticleDecision(
        project=problem.project,
        problem=problem,
        number=last + 1,
        written_by=user,
        written_on=timezone.localdate(),
        articles=[
            {"name": str(line), "unit": line.unit_id, "lot": line.lot_id, "quantity": line.quantity}
            for line in lines
        ],
        **values,
    )
    journal.create(user, "article_decision.written", decision)
    return decision


def independent_role(user: User, held: Roles, barred: Collection[int]) -> tuple[Role, int | None]:
    """The role in which to sign an inspection, and the absent person if it is held for one."""
    choices: list[tuple[Role, int | None]] = [
        (role, None) for role in (Role.SMA, *Role) if role in own_roles(held) & SIGNERS
    ]
    choices += [(role, absent) for role, absent in lent_roles(held) if absent not in barred]
    if user.pk in barred or not choices:
        raise Forbidden(
            "This is signed by someone who did not do the work. "
            "You, or the person you stand in for, had a hand in it."
        )
    return choices[0]


@dataclass(frozen=True)
class Taking:
    """One step being taken, on lines read under the project's lock."""

    standing: ReportPermissions
    lines: list[ArticleLine]

    @property
    def problem(self) -> Problem:
        return self.standing.problem

    def change(self, what: str, values: dict[str, Any], why: str) -> None:
        change_lines(self.standing.user, what, self.problem, self.lines, values, why)

    def sign(
        self,
        proof: Proof,
        kind: DecisionKind,
        statement: str,
        signer: tuple[Role, int | None] = (Role.SMA, None),
        **values: Any,
    ) -> ArticleDecision:
        """A decision that takes one signature."""
        user, (role, absent_id) = self.standing.user, signer
        values |= {"kind": kind, "statement": statement, "state": DecisionState.SIGNED}
        decision = new_decision(user, self.problem, self.lines, signers=[role], **values)
        signed: Any = {"meaning": MEANINGS[kind], "content": decision.signed_content}
        sign_as(user, proof, decision, step=kind, role=role, absent_id=absent_id, **signed)
        return decision


@contextmanager
def taking(
    user: User, problem: Problem, version: int, name: str, lines: Sequence[ArticleLine | int]
) -> Iterator[Taking]:
    """`version` is the report's. Only a change to its articles makes it stale."""
    step, ids = STEPS[name], {line if isinstance(line, int) else line.pk for line in lines}
    with locked(user, problem) as standing:
        problem = standing.problem
        step.require(problem, standing.roles)
        journal.require_seen(problem, version, *CHANGES)
        if not 1 <= len(ids) <= MOST_AT_ONCE:
            raise ValidationError({"lines": f"Choose from 1 to {MOST_AT_ONCE:,} lines."})
        chosen = problem.article_lines.filter(pk__in=ids, struck_out=False).select_related(*LINKS)
        if len(found := list(chosen.filter(step.fits))) < len(ids):
            if chosen.count() < len(ids):
                raise ValidationError({"lines": f"One of these is not a line of {problem}."})
            others = first_few(list(chosen.exclude(step.fits)), 5)
            raise Refused(f"“{step.label}” is for {step.takes}. It cannot take {others}.")
        yield Taking(standing, found)
