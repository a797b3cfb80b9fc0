"""Asking S&MA to publish a draft: in the inbox, and by a notice."""

from collections.abc import Iterator

from django.urls import reverse

from praca.accounts.models import User
from praca.inbox.rows import Details, Row
from praca.lessons.models import Lesson, LessonQuerySet, LessonState
from praca.notices.causes.act import Act
from praca.notices.models import NoticeKind
from praca.notices.posting import News
from praca.notices.receivers import CAUSES
from praca.notices.requests import finds_open_requests, request_key
from praca.problems.choices import ReportState
from praca.projects.roles import ASSURANCE
from praca.projects.selectors import roles_by_project
from praca.projects.team import People, Team


def _drafts() -> LessonQuerySet:
    return Lesson.objects.filter(state=LessonState.DRAFT).exclude(problem__state=ReportState.VOID)


def inbox_rows(user: User) -> Iterator[Row]:
    projects = [pk for pk, held in roles_by_project(user).items() if held & ASSURANCE]
    unfounded = Lesson.objects.published().filter(problem__state=ReportState.VOID)
    lessons = (_drafts() | unfounded).visible_to(user).filter(project__in=projects)
    for lesson in lessons.select_related("project"):
        wanted, step = "Publish the lesson", "publish"
        if lesson.is_published:
            wanted, step = "Its report is void: withdraw the lesson", "withdraw"
        url = reverse(f"{step}_lesson", args=[lesson.project.key, lesson.pk])
        words = (str(lesson), lesson.title, lesson.get_absolute_url(), wanted)
        yield Row(lesson.pk, ["lesson"], Details(*words, step.capitalize(), url))


def _drafted(act: Act) -> Iterator[News]:
    lesson, people = act.subject, act.team.holding(ASSURANCE)
    headline, key = f"Lesson {lesson} waits to be published", request_key("lesson", lesson.pk)
    yield News(NoticeKind.SIGNATURE, people, lesson, headline, lesson.what_to_do, request=key)


CAUSES["lesson.written"] = CAUSES["lesson.redrafted"] = (_drafted,)


@finds_open_requests("lesson", Lesson)
def _waiting(team: Team, ids: list[int]) -> Iterator[tuple[str, People]]:
    for pk in _drafts().filter(pk__in=ids).values_list("pk", flat=True):
        yield request_key("lesson", pk), team.holding(ASSURANCE)
