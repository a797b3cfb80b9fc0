"""News of the minor discrepancy log."""

from collections.abc import Iterable, Iterator

from praca.discrepancies.models import Discrepancy, DiscrepancyState
from praca.discrepancies.permissions import CLOSERS, CLOSURE
from praca.journal.models import Signature, signatures_of_many
from praca.notices.causes.act import Act, signers_in
from praca.notices.models import NoticeKind
from praca.notices.posting import News
from praca.notices.requests import finds_open_requests, request_key
from praca.problems.workflow import ENGINEERS
from praca.projects.slots import slots_of
from praca.projects.team import People, Team

_ENDINGS = {
    "discrepancy.closed": (NoticeKind.OUTCOME, "was closed"),
    "discrepancy.raised": (NoticeKind.OUTCOME, "was raised to the full report {problem}"),
    "discrepancy.voided": (NoticeKind.OUTCOME, "was voided"),
    "discrepancy.sent_back": (NoticeKind.SENT_BACK, "was sent back"),
    "discrepancy.reopened": (NoticeKind.SENT_BACK, "was reopened"),
}


def _decided(discrepancy: Discrepancy) -> bool:
    return all(getattr(discrepancy, name) for name in Discrepancy.DECIDED)


def _request(team: Team, discrepancy: Discrepancy, signatures: Iterable[Signature] = ()) -> News:
    """For the disposition of an open entry, or else for its open slots."""
    if not _decided(discrepancy):
        key = request_key("discrepancy", discrepancy.pk, "decide")
        headline = f"Minor discrepancy {discrepancy} needs a disposition"
        return News(
            NoticeKind.ASSIGNMENT, team.holding(ENGINEERS), discrepancy, headline, request=key
        )
    key = request_key("discrepancy", discrepancy.pk, "sign")
    people = team.signers(slots_of(CLOSERS, CLOSURE, signatures), discrepancy.authors)
    headline = f"Minor discrepancy {discrepancy} waits for your signature"
    return News(
        NoticeKind.SIGNATURE, people, discrepancy, headline, discrepancy.rationale, request=key
    )


@finds_open_requests("discrepancy", Discrepancy)
def _open_requests(team: Team, ids: list[int]) -> Iterator[tuple[str, People]]:
    signatures = signatures_of_many(Discrepancy, ids)
    for discrepancy in Discrepancy.objects.filter(pk__in=ids, state=DiscrepancyState.OPEN):
        news = _request(team, discrepancy, signatures[discrepancy.pk])
        yield news.request, news.people


def logged(act: Act) -> Iterator[News]:
    yield _request(act.team, act.subject)


def edited(act: Act) -> Iterator[News]:
    if any(act.filled(name) for name in Discrepancy.DECIDED):
        yield from unsigned(act)


def unsigned(act: Act) -> Iterator[News]:
    """Each act that calls this leaves both slots open."""
    if _decided(act.subject):
        yield _request(act.team, act.subject)


def moved(act: Act) -> Iterator[News]:
    discrepancy, (kind, ending) = act.subject, _ENDINGS[act.entry.action]
    people = {discrepancy.logged_by_id, *discrepancy.authors, *signers_in(act.superseded)}
    headline = f"Minor discrepancy {discrepancy} {ending.format(problem=discrepancy.problem)}"
    yield News(kind, people, discrepancy, headline, act.entry.reason)
