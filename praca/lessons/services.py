from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.db.models import Max

from praca.accounts.models import User
from praca.codes.models import DefectCode
from praca.common.models import assign
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.journal import signing
from praca.lessons.models import MEANING, STEP, Lesson, LessonState
from praca.lessons.permissions import require_may, require_may_write
from praca.problems.models import Problem
from praca.problems.services.locking import locked
from praca.projects.access import writing
from praca.projects.models import Item
from praca.projects.roles import Role
from praca.projects.slots import sign_as


def write_lesson(
    user: User,
    problem: Problem,
    items: Sequence[Item] = (),
    codes: Sequence[DefectCode] = (),
    **values: Any,
) -> Lesson:
    with locked(user, problem) as standing:
        problem, project = standing.problem, standing.problem.project
        require_may_write(standing.roles, problem)
        sequence = (project.lessons.aggregate(last=Max("sequence"))["last"] or 0) + 1
        lesson = Lesson(project=project, problem=problem, sequence=sequence)
        assign(lesson, values, Lesson.FIELDS)
        journal.create(user, "lesson.written", lesson)
        _apply_to(user, lesson, items, codes)
        _note_on_report(user, "written", lesson)
        return lesson


def _apply_to(user: User, lesson: Lesson, items: Any, codes: Any) -> None:
    """None leaves a list as it is."""
    for name, rows, wanted in (
        ("item", lesson.item_rows, items),
        ("code", lesson.code_rows, codes),
    ):
        if wanted is not None:
            journal.set_members(user, f"lesson_{name}", rows, name, wanted)


def _note_on_report(user: User, what: str, lesson: Lesson) -> None:
    words = f"{lesson}: {lesson.title}"
    journal.note(user, f"report.lesson_{what}", lesson.problem, reason=words, advance=True)


@contextmanager
def _current(user: User, lesson: Lesson, version: int, step: str) -> Iterator[Lesson]:
    with writing(user, lesson.project) as roles:
        lesson = Lesson.objects.get(pk=lesson.pk)
        require_may(step, roles, lesson)
        lesson.check_version(version)
        yield lesson


def edit_lesson(user: User, lesson: Lesson, version: int, **values: Any) -> Lesson:
    """A withdrawn lesson that is edited becomes a draft again."""
    with _current(user, lesson, version, "edit") as lesson:
        _apply_to(user, lesson, values.pop("items", None), values.pop("codes", None))
        journal.update(user, "lesson.edited", lesson, values, allowed=Lesson.FIELDS)
        if lesson.version != version:
            journal.update(user, "lesson.redrafted", lesson, {"state": LessonState.DRAFT})
        return lesson


def publish_lesson(
    user: User, lesson: Lesson, version: int, proof: signing.Proof, audience: str
) -> Lesson:
    with _current(user, lesson, version, "publish") as lesson:
        values = {"state": LessonState.PUBLISHED, "audience": audience}
        journal.update(user, "lesson.published", lesson, values)
        signed: Any = {"meaning": MEANING, "content": lesson.signed_content}
        sign_as(user, proof, lesson, step=STEP, role=Role.SMA, **signed)
        _note_on_report(user, "published", lesson)
        return lesson


def withdraw_lesson(user: User, lesson: Lesson, version: int, reason: str) -> Lesson:
    with _current(user, lesson, version, "withdraw") as lesson:
        reason, values = required_text("reason", reason), {"state": LessonState.WITHDRAWN}
        signing.supersede(user, lesson, [STEP], reason)
        journal.update(user, "lesson.withdrawn", lesson, values, reason=reason)
        return lesson
