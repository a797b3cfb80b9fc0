"""Asking S&MA for a response: in the inbox, and by a notice."""

from collections.abc import Iterator

from django.urls import reverse

from praca.accounts.models import User
from praca.alerts.models import Alert
from praca.alerts.standing import AlertState, standings
from praca.inbox.rows import Details, Row
from praca.notices.causes.act import Act
from praca.notices.models import NoticeKind
from praca.notices.posting import News, post_each
from praca.notices.receivers import CAUSES
from praca.notices.requests import finds_open_requests, request_key
from praca.projects.roles import ASSURANCE
from praca.projects.selectors import roles_by_project
from praca.projects.team import People, Team


def inbox_rows(user: User) -> Iterator[Row]:
    alerts = list(Alert.objects.visible_to(user).select_related("project").order_by("pk"))
    roles = roles_by_project(user) if alerts else {}
    mine = [alert for alert in alerts if ASSURANCE & roles.get(alert.project_id, frozenset())]
    for each in standings(mine):
        if each.waits:
            alert, again = each.alert, " again" if each.state == AlertState.REOPENED else ""
            details = Details(
                alert.number,
                alert.title,
                alert.get_absolute_url(),
                f"Respond to the alert{again}",
                "Respond",
                reverse("alert_respond", args=[alert.project.key, alert.pk]),
                alert.project.key,
            )
            yield Row(alert.pk, ["alert-respond"], details, holds_up_others=bool(each.uncovered))


def _asked(act: Act) -> Iterator[News]:
    alert, people = act.subject, act.team.holding(ASSURANCE)
    changed = " has changed, and" if act.entry.before else ""
    headline = f"Alert {alert}{changed} waits for your response"
    key = request_key("alert", alert.pk, str(alert.version))
    yield News(NoticeKind.SIGNATURE, people, alert, headline, act.entry.reason, request=key)


CAUSES.update({"alert.received": (_asked,), "alert.revised": (_asked,)})


@finds_open_requests("alert", Alert)
def _waiting(team: Team, ids: list[int]) -> Iterator[tuple[str, People]]:
    for each in standings(Alert.objects.filter(pk__in=ids)):
        if each.waits:
            key = request_key("alert", each.alert.pk, str(each.alert.version))
            yield key, team.holding(ASSURANCE)


def tell_of_reopened(project_id: int) -> None:
    """Once for each response that the hardware has outgrown, however that was recorded."""
    team, news = Team(project_id), []
    for each in standings(Alert.objects.filter(project=project_id, responses__superseded=False)):
        if each.waits:
            alert, people = each.alert, team.holding(ASSURANCE)
            key = request_key("alert", alert.pk, str(alert.version))
            words = f"Alert {alert} is reopened, and waits for your response", each.why_reopened
            news.append(News(NoticeKind.SIGNATURE, people, alert, *words, once=key, request=key))
    post_each(team, news)
