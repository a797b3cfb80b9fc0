"""News of a report's articles."""

from collections import defaultdict
from collections.abc import Iterator

from praca.articles import selectors
from praca.articles.models import ArticleDecision
from praca.articles.permissions import DecisionPermissions
from praca.articles.workflow import TO_REINSPECT
from praca.journal.models import signatures_of_many
from praca.notices.causes.act import Act
from praca.notices.models import NoticeKind
from praca.notices.posting import News
from praca.notices.requests import finds_open_requests, request_key
from praca.projects.roles import ASSURANCE
from praca.projects.team import People, Team

_ASKED = {
    "sign": (NoticeKind.SIGNATURE, "waits for your signature"),
    "put_before_board": (NoticeKind.BOARD, "needs a place on the board’s agenda"),
    "vote": (NoticeKind.BOARD, "waits for your vote"),
    "decide": (NoticeKind.BOARD, "waits for you to sign the board’s decision"),
}


def _on_report(act: Act, people: People, headline: str) -> Iterator[News]:
    yield News(NoticeKind.OUTCOME, people, act.subject, headline, act.entry.reason, "articles")


def held(act: Act) -> Iterator[News]:
    people = act.team.holding(ASSURANCE) | act.watchers
    return _on_report(act, people, f"Articles were put on hold under {act.subject}")


def hold_lifted(act: Act) -> Iterator[News]:
    return _on_report(act, act.watchers, f"S&MA lifted a hold under {act.subject}")


def run_on(act: Act) -> Iterator[News]:
    headline = f"A run was made with an article held or scrapped under {act.subject}"
    return _on_report(act, act.team.holding(ASSURANCE), headline)


def worked_on(act: Act) -> Iterator[News]:
    if act.subject.article_lines.filter(TO_REINSPECT).exists():
        headline = f"Articles of {act.subject} are ready for reinspection"
        yield from _on_report(act, act.team.holding(ASSURANCE), headline)


def _requests(team: Team, ids: list[int]) -> Iterator[News]:
    signatures = signatures_of_many(ArticleDecision, ids)
    for decision in selectors.pending(ArticleDecision.objects.filter(pk__in=ids)):
        people = defaultdict(list)
        for pk, roles in team.roles.items():
            standing = DecisionPermissions(
                decision, team.members[pk], roles, signatures[decision.pk]
            )
            for verb in standing.asked:
                people[verb].append(pk)
        for verb, asked in people.items():
            kind, words = _ASKED[verb]
            headline = f"A disposition of articles of {decision.problem} {words}"
            key = request_key("articles", decision.pk, verb)
            text = f"{decision.covers}. {decision.statement}"
            yield News(kind, asked, decision, headline, text, request=key)


@finds_open_requests("articles", ArticleDecision)
def _open_requests(team: Team, ids: list[int]) -> Iterator[tuple[str, People]]:
    return ((news.request, news.people) for news in _requests(team, ids))


def requests(act: Act) -> Iterator[News]:
    """Only for what this act has opened, so that nobody is asked twice."""
    opened = {"written": ("sign", "put_before_board"), "put_on_agenda": ("vote",)}
    verbs = opened.get(act.entry.action.partition(".")[2], ("decide",))
    if act.subject.pending:
        yield from (n for n in _requests(act.team, [act.subject.pk]) if n.request.endswith(verbs))


def decided(act: Act) -> Iterator[News]:
    decision = act.subject
    headline = f"Your disposition of articles of {decision.problem} was {decision.state}"
    yield News(NoticeKind.OUTCOME, [decision.written_by_id], decision, headline, act.entry.reason)
