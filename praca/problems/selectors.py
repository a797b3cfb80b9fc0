from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, Q, QuerySet

from praca.accounts.models import User
from praca.common.orm.prepared import only_or_404, prepared, prepared_for_user
from praca.common.orm.related import read_related, read_related_of, with_related
from praca.journal.models import Signature
from praca.problems.article_summary import read_summaries
from praca.problems.choices import BOARD_DISPOSITIONS, ReportState
from praca.problems.class_rules import NeededFor
from praca.problems.models import AgendaItem, CorrectiveAction, Meeting, Problem, Ruling, Waiver
from praca.problems.models.action import in_projects
from praca.problems.models.problem import full_number, has_number
from praca.problems.queues import QUEUE_LENGTH, QUEUES, Queue, actions_owed_by, waiting_for
from praca.projects.models import Project

__all__ = [
    "QUEUES",
    "QUEUE_LENGTH",
    "Queue",
    "actions_owed_by",
    "awaiting_agenda",
    "drafts_of",
    "find_problem",
    "in_full",
    "meetings_in_full",
    "page_in_full",
    "problem_for",
    "read_in_full",
    "signatures_by_problem",
    "waiting_for",
    "waivers_in_full",
]

_NAMED = (
    "project",
    "item",
    "unit__item",
    "initiator",
    "analyst",
    "assignee",
    "initial_code",
    "final_code",
    "recurrence_of",
    "occurrence_of",
    "report_class",
    "own_process",
    "own_root_cause_category",
    "own_disposition",
)
_ROWS = (
    "authors",
    "occurrence_of__authors",
    "parts",
    "damage_effects",
    "actions__owner",
    "actions__team__memberships",
    "attachments__added_by",
    "verifications__verified_by",
    "verifications__confirming_run",
    "dissents__author",
    "dissents__answered_by",
    "agenda_items__votes__voter",
    "agenda_items__votes__stand_in",
    "agenda_items__meeting__project",
    "agenda_items__meeting__seats__user",
    "waivers__project",
    "waivers__covered__unit__item",
    "waivers__covered__unit__project",
)


def in_full(problems: QuerySet[Problem]) -> QuerySet[Problem]:
    """With everything that a report's page or API answer shows."""
    return with_related(problems, *_NAMED, *_ROWS)


def read_in_full(problem: Problem, *more: str) -> None:
    read_related(problem, *_NAMED, *_ROWS, *more)


def page_in_full(problems: list[Problem]) -> list[Problem]:
    read_related_of(problems, *_NAMED, *_ROWS, "project__report_classes")
    read_summaries(problems)
    return problems


def problem_for(user: User, project: Project, number: str) -> Problem:
    """The report or a 404. Its child rows are not fetched: most forms and routes show none."""
    problem: Problem = only_or_404(_numbered(user, project.pk, number), Problem)
    return problem


@prepared_for_user
def _numbered(user: User, project_id: int, number: str) -> QuerySet[Problem]:
    problems = Problem.objects.visible_to(user).submitted().select_related("project")
    return problems.filter(project=project_id, number=number).order_by()


def find_problem(project: Project, number: str) -> Problem:
    """For a number typed into a form, a request body or a file, with or without its zeros."""
    problems, full = project.problems.submitted(), full_number(number)
    problem: Problem | None = problems.filter(has_number(full)).first()
    if problem is None:
        raise ValidationError(f"{project} has no report “{number}”.")
    if full != number:
        # Other trackers number their reports without the zeros.
        imported = problems.filter(legacy_id__in={number, number.upper()}).exclude(pk=problem.pk)
        if other := imported.first():
            raise ValidationError(
                f"“{number}” could be {problem}, or the earlier identifier of {other}; say which."
            )
    return problem


def drafts_of(user: User, project: Project) -> QuerySet[Problem]:
    return Problem.objects.visible_to(user).filter(project=project, state=ReportState.DRAFT)


def signatures_by_problem(ids: Iterable[int]) -> dict[int, list[Signature]]:
    return Signature.objects.by_subject(Problem, ids)


def meetings_in_full(project: Project) -> QuerySet[Meeting]:
    return with_related(
        project.meetings.all(),
        "seats__user",
        "reviews__problem__project",
        "attachments__added_by",
        "agenda__votes__voter",
        "agenda__votes__stand_in",
        "agenda__problem__project",
        "agenda__problem__item",
        "agenda__problem__authors",
        "agenda__problem__occurrence_of__authors",
        "agenda__problem__agenda_items__meeting__seats",
        "agenda__problem__agenda_items__votes",
    )


def waivers_in_full(project: Project) -> QuerySet[Waiver]:
    return with_related(
        project.waivers.all(),
        "requested_by",
        "covered__unit__item",
        "covered__unit__project",
        "problem__project",
        "problem__authors",
        "problem__verifications",
        "problem__occurrence_of__authors",
    )


def awaiting_agenda(problems: QuerySet[Problem]) -> QuerySet[Problem]:
    """The reports that need the board, and are on no meeting's agenda."""
    standing = AgendaItem.objects.filter(
        problem=OuterRef("pk"), decision__in=(Ruling.PENDING, Ruling.APPROVED), superseded=False
    )
    usual = Q(report_class=None) | Q(class_rules__board=NeededFor.CONCESSIONS.value)
    always = Q(class_rules__board=NeededFor.ALWAYS.value)
    needs_board = Q(usual, disposition__in=BOARD_DISPOSITIONS) | always
    return problems.filter(~Exists(standing), needs_board, state=ReportState.REVIEW)


def submitted_in(project: Project) -> Q:
    return Q(project=project) & ~Q(state=ReportState.DRAFT)


def under_reports_of(project: Project) -> Q:
    """A filter for child rows whose `problem` is a submitted report of the project."""
    return Q(problem__project=project) & ~Q(problem__state=ReportState.DRAFT)


def actions_of_project(project: Project) -> Q:
    return in_projects([project.pk])


@prepared
def _other_actions(pk: int, *, of: str) -> QuerySet[CorrectiveAction]:
    return CorrectiveAction.every_type.other_types().filter(**{of: pk})


def other_actions_of(problem: Problem) -> list[CorrectiveAction]:
    """Its containment, preventive and follow-up actions that stand."""
    found = [row for row in _other_actions(problem.pk, of="problem") if not row.removed]
    for action in found:
        action.problem = problem
    read_related_of(found, "owner", "team__memberships", "meeting__project")
    return found


def actions_raised_at(meeting: Meeting) -> list[CorrectiveAction]:
    """With any that have been struck out."""
    found = _other_actions(meeting.pk, of="meeting")
    for action in found:
        action.meeting = meeting
    read_related_of(found, "owner", "first_owner", "team__memberships", "problem__project")
    return found
