from collections.abc import Iterator

from praca.lessons.models import LessonState
from praca.printing.blocks import Block, filled, heading, pairs
from praca.problems.models import Problem


def lesson_blocks(problem: Problem) -> Iterator[Block]:
    for lesson in problem.lessons.exclude(state=LessonState.WITHDRAWN).order_by("sequence"):
        yield heading(f"Lesson {lesson}: {lesson.title}", "" if lesson.is_published else "Draft")
        applies = ("Applies to", ", ".join(map(str, (*lesson.items, *lesson.codes))))
        yield filled([*pairs(lesson, ("what_happened", "what_to_do")), applies])
