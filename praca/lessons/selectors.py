import re
from collections.abc import Iterator
from typing import Any

from django.db.models import Q

from praca.accounts.models import User
from praca.common.orm.related import with_related
from praca.common.search import every_word_in
from praca.lessons.models import Lesson, LessonCode, LessonItem, LessonQuerySet
from praca.search.go_to import MOST_OF_A_KIND, Destination


def in_full(lessons: Any) -> Any:
    return with_related(lessons, "project", "problem", "item_rows__item", "code_rows__code")


def holding(lessons: LessonQuerySet, words: str) -> LessonQuerySet:
    """Those with this number; or with each word in their texts, items or codes."""
    if number := re.fullmatch(r"(\S+)-L([0-9]{1,9})", words.strip(), re.IGNORECASE):
        return lessons.filter(project__key__iexact=number[1], sequence=int(number[2]))
    for word in words.split():
        items = LessonItem.objects.filter(every_word_in(("item__name", "item__part_number"), word))
        codes = LessonCode.objects.filter(every_word_in(("code__code", "code__name"), word))
        listed = (Q(pk__in=rows.filter(removed=False).values("lesson")) for rows in (items, codes))
        lessons = lessons.filter(Q(every_word_in(Lesson.FIELDS, word), *listed, _connector=Q.OR))
    return lessons


def library(user: User, words: str = "") -> LessonQuerySet:
    return holding(Lesson.objects.readable_by(user), words)


def find_lessons(projects: list[int], typed: str) -> Iterator[Destination]:
    """For “Go to”."""
    lessons = holding(Lesson.objects.readable_in(projects).published().unrestricted(), typed)
    for lesson in lessons.select_related("project")[:MOST_OF_A_KIND]:
        yield Destination("Lesson", str(lesson), lesson.get_absolute_url(), lesson.title)
