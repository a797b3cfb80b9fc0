"""Which published lessons apply to a report, or to one being typed, and why."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from praca.accounts.models import User
from praca.common.orm.related import by_ids, read_related_of
from praca.common.part_numbers import says_nothing, spelling
from praca.lessons.models import Lesson, LessonCode, LessonItem
from praca.problems.models import Problem
from praca.projects.models import Item
from praca.search.keywords import Gist, gist

MOST_OFFERED = 5
# Words alone offer a lesson if it shares this many telling ones, with at least this cosine.
FEWEST_SHARED, LEAST_COSINE = 2, 0.2
_SAME_PART, _SAME_CODE, _ITS_ASSEMBLY = 1.0, 0.5, 0.3


@dataclass(frozen=True)
class Offer:
    lesson: Lesson
    why: str


@dataclass(frozen=True)
class Sought:
    words: Gist
    item: Item | None
    part_numbers: Collection[str] = ()
    codes: Collection[int | None] = ()


def lessons_for(user: User, problem: Problem) -> list[Offer]:
    """Without its own, which its page shows anyway."""
    names = ("title", "description", "failure_mode", "root_cause")
    sought = Sought(
        gist((f"problem.{name}", getattr(problem, name)) for name in names),
        problem.item,
        [part.part_number for part in problem.rows("parts")],
        (problem.initial_code_id, problem.final_code_id),
    )
    return _offers(Lesson.objects.readable_by(user).published().exclude(problem=problem), sought)


def lessons_for_text(
    user: User, title: str = "", description: str = "", item: Item | None = None
) -> list[Offer]:
    sought = Sought(gist([("problem.title", title), ("problem.description", description)]), item)
    return _offers(Lesson.objects.readable_by(user).published(), sought)


def _offers(lessons: Any, sought: Sought) -> list[Offer]:
    if not (texts := list(lessons.values_list("pk", *Lesson.FIELDS))):
        return []
    reasons: dict[int, dict[str, float]] = defaultdict(dict)
    for pk, why, weight in (*_by_lists(lessons, sought), *_by_words(texts, sought.words)):
        reasons[pk][why] = weight
    best = sorted(reasons, key=lambda pk: (-sum(reasons[pk].values()), -pk))[:MOST_OFFERED]
    found = by_ids(Lesson, best)
    read_related_of(found, "project")
    return [Offer(lesson, ", ".join(reasons[lesson.pk]).capitalize()) for lesson in found]


def _by_lists(lessons: Any, sought: Sought) -> Iterator[tuple[int, str, float]]:
    item = sought.item
    lineage = {each.pk for each in item.lineage()} if item else set()
    typed = (*sought.part_numbers, item.part_number if item else "")
    numbers = {spelling(each).bare for each in typed if not says_nothing(each)}
    items = LessonItem.objects.filter(lesson__in=lessons, removed=False)
    for pk, listed, number in items.values_list("lesson", "item", "item__part_number"):
        if item and listed == item.pk:
            yield pk, "same item", _SAME_PART
        elif spelling(number).bare in numbers:
            yield pk, "same part number", _SAME_PART
        elif listed in lineage:
            yield pk, "same assembly", _ITS_ASSEMBLY
    coded = LessonCode.objects.filter(lesson__in=lessons, removed=False, code__in=sought.codes)
    for pk in coded.values_list("lesson", flat=True):
        yield pk, "same defect code", _SAME_CODE


def _by_words(texts: list[Any], words: Gist) -> Iterator[tuple[int, str, float]]:
    for pk, *own in texts:
        theirs = _gist_of(*own)
        if len(shared := words.keys() & theirs.keys()) >= FEWEST_SHARED:
            lengths = math.hypot(*words.values()) * math.hypot(*theirs.values())
            cosine = sum(words[each] * theirs[each] for each in shared) / lengths
            if cosine >= LEAST_COSINE:
                yield pk, "similar words", cosine


@lru_cache(maxsize=5000)
def _gist_of(title: str, *texts: str) -> Gist:
    return gist([("problem.title", title), *(("problem.description", text) for text in texts)])
