"""S&MA accepts the fixes of reports that were closed elsewhere. Until then they earn nothing."""

from collections import Counter
from collections.abc import Collection, Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from praca.accounts.models import User
from praca.common.errors import Forbidden, Refused
from praca.common.fields import read_estimate
from praca.common.idempotency import digest
from praca.estimates import Estimate
from praca.exchange.errors import quoted
from praca.imports.kind import EarlierFix, counted, in_batches, kind_named, some
from praca.imports.models import ACCEPTED, Acceptance, Import
from praca.journal import services as journal
from praca.journal.signing import Proof
from praca.journal.values import snapshot
from praca.notices.models import NoticeKind
from praca.notices.posting import News, post_act
from praca.notices.requests import (
    finds_open_requests,
    request_key,
    retire_if_met,
    subject_of,
    unread_requests,
)
from praca.problems.choices import ReportState
from praca.problems.failures import IS_FAULT
from praca.problems.models import Dissent, Problem, Verification
from praca.problems.models.problem import full_number
from praca.problems.resolutions import not_known_as_fixes
from praca.problems.signals import problems_changed
from praca.projects.access import require_role, writing
from praca.projects.roles import ASSURANCE, Role, Roles
from praca.projects.selectors import roles_by_project
from praca.projects.slots import is_independent_sma, sign_as
from praca.projects.team import People, Team

STEP = "acceptance"
MEANING = "I accept that these reports were closed as their old records say, with this credit."
_NO_FIX = Estimate(0.0, 0.0)


def _unaccepted(problems: QuerySet[Problem]) -> QuerySet[Problem]:
    verified = Verification.objects.filter(problem=OuterRef("pk"), withdrawn=False)
    closed = problems.filter(~Exists(verified), closed_elsewhere=True, state=ReportState.CLOSED)
    return closed.filter(IS_FAULT)


def waiting(record: Import) -> QuerySet[Problem]:
    return _unaccepted(record.problems.all()).order_by("sequence")


def doubtful_resolutions(record: Import) -> dict[str, int]:
    """Resolutions not known to mean a fix, each with its count of waiting reports."""
    kept = waiting(record).filter(no_action_reason="").values_list("imported_columns", flat=True)
    found = Counter(word for columns in kept for word in set(not_known_as_fixes(columns)))
    return dict(sorted(found.items(), key=lambda pair: (-pair[1], pair[0])))


def to_accept(user: User) -> list[Import]:
    """The imports that wait for this person, as S&MA."""
    roles = {pk: held for pk, held in roles_by_project(user).items() if Role.SMA in held}
    waits = Exists(_unaccepted(Problem.objects.filter(imported=OuterRef("pk"))))
    return [
        record
        for record in Import.objects.filter(waits, project__in=roles).select_related("project")
        if is_independent_sma(user, roles[record.project_id], [record.imported_by_id])
    ]


def ask_for_acceptance(record: Import) -> None:
    if count := waiting(record).count():
        team = Team(record.project_id)
        headline = f"{record} has {counted(count, 'report')} closed elsewhere, for you to accept"
        people = team.independent_sma({record.imported_by_id})
        key = request_key("import", record.pk)
        news = News(NoticeKind.SIGNATURE, people, record, headline, request=key)
        post_act(team, record.imported_by, [news])


@finds_open_requests("import", Import)
def _open_acceptances(team: Team, ids: list[int]) -> Iterator[tuple[str, People]]:
    for record in Import.objects.filter(pk__in=ids):
        if waiting(record).exists():
            yield request_key("import", record.pk), team.independent_sma({record.imported_by_id})


def fingerprint(record: Import) -> str:
    """A hash of the waiting reports' versions. A new run, comment or dissent changes it."""
    return digest(list(waiting(record).values_list("pk", "version")))[:32]


def require_may_accept(user: User, roles: Roles, record: Import) -> None:
    require_role(roles, ASSURANCE)
    if not is_independent_sma(user, roles, [record.imported_by_id]):
        raise Forbidden(
            "Whoever imported these reports cannot accept their fixes, nor can their stand-in."
        )
    if not waiting(record).exists():
        raise Refused("No report of this import waits for its fix to be accepted.")


def accept_fixes(
    user: User,
    record: Import,
    proof: Proof,
    *,
    seen: str,
    effectiveness: Estimate,
    evidence: str,
    leave_out: Collection[str] = (),
    fixed_resolutions: Collection[str] = (),
) -> Acceptance:
    """`seen` is the fingerprint that the signer read; `leave_out` are numbers of reports.

    `fixed_resolutions` are the doubtful resolutions that the signer takes to mean a fix.
    """
    project = record.project
    with writing(user, project) as roles:
        require_may_accept(user, roles, record)
        if seen != fingerprint(record):
            raise Refused("These reports have changed since you read them. Read them again.")
        problems = _chosen(record, {full_number(number).upper() for number in leave_out})
        taken = {word.casefold() for word in fixed_resolutions}
        if taken and evidence.strip():
            # In the evidence, so that the signature covers the decision.
            evidence += f"\n\nResolutions taken as fixes: {_named(record, taken)}."
        acceptance = Acceptance(
            project=project,
            imported=record,
            effectiveness=read_estimate(effectiveness),
            evidence=evidence,
        )
        earlier = kind_named(record.kind).earlier_fixes(record)
        fixes = [
            _verification(user, acceptance, problem, taken, earlier.get(problem.pk))
            for problem in problems
        ]
        _refuse_if_seen_later(record, fixes)
        acceptance.reports = {each.problem.number: snapshot(each, ACCEPTED) for each in fixes}
        journal.create(user, "fixes.accepted", acceptance)
        signed: dict[str, Any] = {"meaning": MEANING, "content": acceptance.signed_content}
        sign_as(
            user,
            proof,
            acceptance,
            step=STEP,
            role=Role.SMA,
            authors=[record.imported_by],
            **signed,
        )
        for batch in in_batches(fixes, lambda *_: None):
            _record(user, acceptance, list(batch), earlier)
        retire_if_met(project.pk, unread_requests([subject_of(record)]))
        return acceptance


def _named(record: Import, taken: set[str]) -> str:
    offered = {word.casefold(): word for word in doubtful_resolutions(record)}
    if unknown := sorted(taken - offered.keys()):
        cause = f"No waiting report has these as a doubtful resolution: {some(unknown)}."
        raise ValidationError({"fixed_resolutions": cause})
    return some([quoted(offered[word]) for word in sorted(taken)], 200)


def _chosen(record: Import, left_out: set[str]) -> list[Problem]:
    problems = list(waiting(record))
    if unknown := sorted(left_out - {each.number.upper() for each in problems}):
        raise ValidationError({"leave_out": f"These do not wait here: {some(unknown)}."})
    if not (problems := [each for each in problems if each.number.upper() not in left_out]):
        raise ValidationError({"leave_out": "That leaves no report."})
    dissents = Dissent.objects.filter(problem__imported=record, answer="")
    disputed = set(dissents.values_list("problem", flat=True))
    if numbers := [each.number for each in problems if each.pk in disputed]:
        raise Refused(f"Answer the dissent on {some(numbers)} first, or leave them out.")
    return problems


def _refuse_if_seen_later(record: Import, fixes: list[Verification]) -> None:
    fixed = {each.problem_id: each for each in fixes if each.is_fix}
    sharers = Problem.objects.filter(occurrence_of__imported=record, occurrence_signed=True)
    for each in sharers:
        if (fix := fixed.get(each.plan.pk)) and not each.dropped and each.found_on > fix.date:
            raise Refused(
                f"The fault of {fix.problem} was seen later, in {each}. Leave it out, or reopen it."
            )


def _verification(
    user: User,
    acceptance: Acceptance,
    problem: Problem,
    taken: set[str],
    earlier: EarlierFix | None,
) -> Verification:
    doubted = any(word.casefold() not in taken for word in problem.doubtful_resolutions)
    claimed = earlier.effectiveness if earlier else problem.claimed_effectiveness
    if problem.no_action_reason or doubted:
        claimed = _NO_FIX
    closed_on = earlier.date if earlier else problem.closed_on
    return Verification(
        problem=problem,
        date=closed_on or timezone.localdate(acceptance.imported.at),
        evidence=f"Accepted with {acceptance.imported}, which gives the evidence.",
        effectiveness=acceptance.effectiveness.at_most(claimed or acceptance.effectiveness),
        verified_by=user,
    )


def _record(
    user: User, acceptance: Acceptance, fixes: list[Verification], earlier: dict[int, EarlierFix]
) -> None:
    problems = [each.problem for each in fixes]
    for problem in problems:
        confirmed = {"severity_signed": True} if problem.severity is not None else {}
        if problem.pk in earlier and earlier[problem.pk].shared:
            confirmed["occurrence_signed"] = True
        if confirmed:
            journal.update(user, "assessment.confirmed", problem, confirmed)
    first = journal.next_sequence(acceptance.project_id)
    for place, verification in enumerate(fixes):
        old = earlier.get(verification.problem_id)
        verification.acceptance = acceptance
        verification.entered = old.entered if old else first + place
    journal.create_many(user, "verification.accepted", fixes, subjects=problems)
    problems_changed.send(Problem, problems=problems, actor=user, new=False)
