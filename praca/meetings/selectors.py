from praca.common.concealing import shown
from praca.common.orm.related import read_related_of
from praca.problems.models import CorrectiveAction, FailureReview, Meeting, Problem


def reviews_of(problem: Problem) -> list[FailureReview]:
    """Its times before the failure review board, oldest first."""
    found: list[FailureReview] = problem.rows("failure_reviews")
    read_related_of(found, "meeting__project")
    return sorted(found, key=lambda review: (review.meeting.date, review.meeting.number))


def carried_into(meeting: Meeting) -> list[CorrectiveAction]:
    """The open actions that earlier meetings of the same board raised."""
    earlier = meeting.project.meetings.filter(kind=meeting.kind, date__lte=meeting.date)
    actions = CorrectiveAction.every_type.open().filter(meeting__in=earlier.exclude(pk=meeting.pk))
    found = list(shown(actions).order_by("due_date", "id"))
    read_related_of(found, "problem", "owner", "team")
    return found
