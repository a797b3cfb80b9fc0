"""Asking for a check that is due: in the inbox, and by a notice."""

from collections import defaultdict
from collections.abc import Iterator

from django.db.models import Q
from django.urls import reverse

from praca.accounts.models import User
from praca.effectiveness.models import EffectivenessCheck
from praca.effectiveness.selectors import due_among
from praca.effectiveness.timing import Timing
from praca.inbox.rows import Details, Row
from praca.notices.causes.act import Act
from praca.notices.models import NoticeKind
from praca.notices.posting import News, post_each
from praca.notices.receivers import CAUSES
from praca.notices.requests import finds_open_requests, request_key
from praca.projects.roles import ASSURANCE
from praca.projects.selectors import roles_by_project
from praca.projects.slots import is_independent_sma
from praca.projects.team import People, Team


def _authors(check: EffectivenessCheck) -> set[int]:
    return {author.pk for author in check.problem.all_authors}


def inbox_rows(user: User) -> Iterator[Row]:
    roles = roles_by_project(user)
    assures = [pk for pk, held in roles.items() if held & ASSURANCE]
    mine = Q(project__in=assures) | Q(owner=user, project__in=list(roles))
    for timing in due_among(EffectivenessCheck.objects.visible_to(user).filter(mine)):
        check, url = timing.check, timing.check.get_absolute_url()
        if is_independent_sma(user, roles[check.project_id], _authors(check)):
            sign = reverse("sign_check", args=[check.project.key, check.pk])
            asked = ("Check that the fix held", "Check", sign)
        elif check.owner_id == user.pk:
            asked = ("Give S&MA the evidence that the fix held", "Open", url)
        else:
            continue
        details = Details(str(check.problem), check.title, url, *asked)
        yield Row(check.pk, ["effectiveness-check"], details, due=timing.due_on)


def _asked(team: Team, timing: Timing) -> tuple[str, People]:
    check = timing.check
    key = request_key("check", check.pk, str(timing.due_on))
    return key, {check.owner_id, *team.independent_sma(_authors(check))}


def tell_of_due_checks() -> None:
    """Each person hears once of each due date, however often this runs."""
    by_project = defaultdict(list)
    for timing in due_among(EffectivenessCheck.objects.all()):
        by_project[timing.check.project_id].append(timing)
    for project, timings in by_project.items():
        team, news = Team(project), []
        for timing in timings:
            check, (key, people) = timing.check, _asked(team, timing)
            words = f"The effectiveness check of {check.problem} is due", check.criterion
            news.append(News(NoticeKind.SIGNATURE, people, check, *words, once=key, request=key))
        post_each(team, news)


@finds_open_requests("check", EffectivenessCheck)
def _still_due(team: Team, ids: list[int]) -> Iterator[tuple[str, People]]:
    return (_asked(team, each) for each in due_among(EffectivenessCheck.objects.filter(pk__in=ids)))


def _assigned(act: Act) -> Iterator[News]:
    if act.entry.after.get("owner"):
        check = act.subject
        headline = f"You own an effectiveness check of {check.problem}"
        yield News(NoticeKind.ASSIGNMENT, [check.owner_id], check, headline, check.criterion)


def _held(act: Act) -> Iterator[News]:
    headline = f"The fix of {act.subject} held at its effectiveness check"
    yield News(NoticeKind.WATCHING, act.watchers, act.subject, headline, act.entry.reason, "checks")


CAUSES["effectiveness_check.planned"] = CAUSES["effectiveness_check.changed"] = (_assigned,)
CAUSES["report.check_held"] = (_held,)
