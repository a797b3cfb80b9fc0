"""How reports bear on one another, and which failures may be recurrences."""

from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from praca.codes.models import DefectCode, Stage
from praca.common.concealing import screen
from praca.common.orm.prepared import prepared
from praca.common.orm.related import children, read_related_of
from praca.problems.choices import OPEN_STATES, LinkKind
from praca.problems.models import Link, Problem, Verification
from praca.problems.restricted import RESTRICTED

_FROM_THE_OTHER_END = {
    LinkKind.DUPLICATE_OF: "Duplicated by",
    LinkKind.RECURRENCE_OF: "Recurred as",
    LinkKind.OCCURRENCE_OF: "Also occurred as",
    LinkKind.CAUSED_BY: "Caused",
    LinkKind.RELATED: "Related to",
    LinkKind.NOT_RECURRENCE_OF: "Did not recur as",
}
_FIELDS = {LinkKind.RECURRENCE_OF: "recurrences", LinkKind.OCCURRENCE_OF: "occurrences"}


@dataclass(frozen=True)
class Tie:
    """A link as one of its two reports sees it."""

    kind: LinkKind
    other: Problem
    outgoing: bool

    @property
    def label(self) -> str:
        return str(self.kind.label) if self.outgoing else _FROM_THE_OTHER_END[self.kind]

    @property
    def title(self) -> str:
        return RESTRICTED if screen().hides(self.other) else self.other.title


def others(problem: Problem, relation: str) -> list[Problem]:
    """Its recurrences or its occurrences, oldest first."""
    found = sorted(children(problem, relation), key=lambda other: other.sequence or 0)
    read_related_of(found, "project")
    return found


@prepared
def _links_of(pk: int) -> QuerySet[Link]:
    return Link.objects.filter(Q(problem=pk) | Q(target=pk), removed=False)


def ties_of(problem: Problem) -> list[Tie]:
    ties = []
    for kind, reverse in _FIELDS.items():
        if other := getattr(problem, kind.value):
            ties.append(Tie(kind, other, True))
        ties += [Tie(kind, other, False) for other in others(problem, reverse)]
    links = _links_of(problem.pk)
    read_related_of(links, "problem__project", "target__project")
    for link in links:
        outgoing = link.problem_id == problem.pk
        ties.append(Tie(LinkKind(link.kind), link.target if outgoing else link.problem, outgoing))
    return ties


def fixed_by(date: Any) -> QuerySet[Problem]:
    """The reports whose own corrective action had been verified by then."""
    fixes = Verification.objects.filter(problem=OuterRef("pk"), withdrawn=False)
    verified = fixes.filter(date__lte=date).exclude(effectiveness="0")
    return Problem.objects.filter(Exists(verified), no_action_reason="", occurrence_of=None)


def _likenesses(item: Any, mode: Any, codes: list[Any]) -> list[Q]:
    """The ways in which a fix can match. An index serves each."""
    final = DefectCode.objects.filter(stage=Stage.FINAL).values("pk")
    ways = [Q(failure_mode__iexact=mode) & ~Q(failure_mode="")]
    for code in filter(None, codes):
        ways += [Q(initial_code=code), Q(final_code=code, final_code__in=final)]
    return [Q(item=item) & way for way in ways]


def _alike(item: Any, mode: Any, codes: list[Any]) -> Q:
    return reduce(or_, _likenesses(item, mode, codes))


def _ruled_out(problem: Any) -> Exists:
    links = Link.objects.filter(kind=LinkKind.NOT_RECURRENCE_OF, removed=False)
    return Exists(links.filter(problem=problem, target=OuterRef("pk")))


def with_recurrence_question(problems: QuerySet[Problem]) -> QuerySet[Problem]:
    """The open failures that match a fix, where nobody has said whether they repeat it."""
    codes = [OuterRef("initial_code"), OuterRef("final_code")]
    fixes = fixed_by(OuterRef(OuterRef("date_identified"))).exclude(pk=OuterRef("pk"))
    fixes = fixes.filter(~_ruled_out(OuterRef(OuterRef("pk"))))
    ways = _likenesses(OuterRef("item"), OuterRef("failure_mode"), codes)
    matches = reduce(or_, (Q(Exists(fixes.filter(way))) for way in ways))
    unlinked = problems.filter(recurrence_of=None, occurrence_of=None)
    return unlinked.filter(matches, state__in=OPEN_STATES, counts_as_failure=True, relevant=True)


@prepared
def _has_question(pk: int) -> QuerySet[Problem, tuple[int]]:
    return with_recurrence_question(Problem.objects.filter(pk=pk)).values_list("pk")


def has_recurrence_question(pk: int) -> bool:
    """For one report. Building the query takes far longer than running it."""
    return bool(_has_question(pk))


def fixes_it_may_repeat(problem: Problem) -> list[Problem]:
    if problem.state not in OPEN_STATES or not has_recurrence_question(problem.pk):
        return []
    codes = [problem.initial_code_id, problem.final_code_id]
    fixes = fixed_by(problem.found_on).exclude(pk=problem.pk)
    fixes = fixes.filter(_alike(problem.item_id, problem.failure_mode, codes), ~_ruled_out(problem))
    return list(fixes.select_related("project"))
