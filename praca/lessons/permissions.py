"""Who may write, publish and withdraw a lesson."""

from praca.common.errors import Refused, permitted
from praca.lessons.models import Lesson, LessonState
from praca.problems.choices import ReportState
from praca.problems.models import Problem
from praca.projects.access import require_role
from praca.projects.roles import ASSURANCE, SIGNERS, Roles

STEPS = ("edit", "publish", "withdraw")


def require_may_write(roles: Roles, problem: Problem) -> None:
    require_role(roles, SIGNERS)
    if problem.state in (ReportState.DRAFT, ReportState.VOID):
        raise Refused(f"{problem} is {problem.state}, so no lesson comes from it.")


def require_may(step: str, roles: Roles, lesson: Lesson) -> None:
    require_role(roles, ASSURANCE if step == "publish" or lesson.is_published else SIGNERS)
    if step == "withdraw":
        if lesson.state == LessonState.WITHDRAWN:
            raise Refused("This lesson is withdrawn already.")
    elif lesson.is_published:
        raise Refused("This lesson is published. S&MA withdraws it before it can change.")
    else:
        require_may_write(roles, lesson.problem)


def allowed_steps(roles: Roles, lesson: Lesson) -> list[str]:
    return [step for step in STEPS if roles and permitted(require_may, step, roles, lesson)]
