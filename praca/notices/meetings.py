"""Requests that come with a board meeting's date, or with a change in its members' roles."""

from praca.notices.causes.pending import AFTER_VOTING, requests_for, requests_for_minutes
from praca.notices.posting import post_each
from praca.problems.models import AgendaItem, Meeting, Ruling
from praca.problems.pending import read_pending_work
from praca.projects.team import Team


def tell_of_open_meetings() -> None:
    """Each person hears once of each decision and each meeting's minutes."""
    meetings = Meeting.objects.filter(closed=False).order_by()
    for project in meetings.values_list("project", flat=True).distinct():
        team, theirs = Team(project), meetings.filter(project=project)
        undecided = AgendaItem.objects.filter(meeting__in=theirs, decision=Ruling.PENDING)
        hearings = read_pending_work(list(undecided.values_list("problem", flat=True)), team)
        news = [each for work in hearings for each in requests_for(work, AFTER_VOTING)]
        post_each(team, [*news, *requests_for_minutes(team, theirs)])
