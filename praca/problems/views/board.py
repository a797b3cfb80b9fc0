"""The pages of the material and failure review boards."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone

from praca.accounts.forms import SignatureForm
from praca.common.concealing import shown
from praca.common.errors import permitted
from praca.journal.models import Entry
from praca.problems import forms, services
from praca.problems.choices import OPEN_STATES, MeetingKind
from praca.problems.minutes import require_may_close, require_open
from praca.problems.models import FailureReview, Meeting, Ruling
from praca.problems.models.problem import has_number
from praca.problems.permissions import ReportPermissions
from praca.problems.selectors import awaiting_agenda, meetings_in_full
from praca.problems.services.meetings import MINUTES_MEANING
from praca.problems.workflow import CONVENERS
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.web.forms import PageForm, ReasonForm
from praca.web.pages import Done, form_page, paged


def _meeting(request: ProjectRequest, number: int) -> Meeting:
    meeting: Meeting = get_object_or_404(meetings_in_full(request.project), number=number)
    return meeting


@project_page
def board(request: ProjectRequest) -> HttpResponse:
    project = request.project
    meetings = project.meetings.annotate(
        items=Count("agenda") + Count("reviews", filter=Q(reviews__removed=False)),
        undecided=Count("agenda", filter=Q(agenda__decision=Ruling.PENDING)),
    )
    context = {
        "waiting": awaiting_agenda(
            shown(project.problems.select_related("item").order_by("sequence"))
        ),
        "meetings": paged(request, meetings.order_by("-number")),
        "convenes": request.roles & CONVENERS,
    }
    return render(request, "board/board.html", context)


@project_page
def meeting(request: ProjectRequest, number: int) -> HttpResponse:
    meeting, user = _meeting(request, number), request.user
    agenda = []
    for item in meeting.agenda.all():
        standing = ReportPermissions(item.problem, user, request.roles)
        steps = ("vote", "decide_board", "defer_board") if item.pending else ()
        agenda.append((item, {step: standing.may(step) for step in steps}))
    context = {
        "meeting": meeting,
        "agenda": agenda,
        "undecided": any(item.pending for item, _ in agenda)
        or any(each.awaits_board for each in meeting.article_decisions.all()),
        "editable": request.roles & CONVENERS and not meeting.closed,
        "closes": permitted(require_may_close, user, request.roles, meeting),
        "entries": Entry.objects.about(meeting),
    }
    return render(request, "board/meeting.html", context)


@project_page
def convene(request: ProjectRequest) -> HttpResponse:
    require_role(request.roles, CONVENERS)
    project = request.project

    def save(**values: Any) -> Done:
        meeting = services.convene(request.user, project, **values)
        return Done(meeting.get_absolute_url(), "Convened. The members can vote now.")

    initial = _as_last_time(request, MeetingKind.MATERIAL_REVIEW)
    initial["agenda"] = list(awaiting_agenda(project.problems.all()))
    return form_page(
        request,
        forms.NewMeetingForm,
        save,
        form_options={"initial": initial},
        title="Convene the board",
        button="Convene",
        back=reverse("board", args=[project.key]),
    )


def _as_last_time(request: ProjectRequest, kind: MeetingKind) -> dict[str, Any]:
    latest = request.project.meetings.filter(kind=kind).first()
    return {"date": timezone.localdate(), "members": latest.members if latest else [request.user]}


@project_page
def convene_failure_review(request: ProjectRequest) -> HttpResponse:
    require_role(request.roles, CONVENERS)
    project, kind = request.project, MeetingKind.FAILURE_REVIEW

    def save(**values: Any) -> Done:
        meeting = services.convene(request.user, project, kind=kind, **values)
        return Done(meeting.get_absolute_url(), "Convened. The members are told.")

    initial = _as_last_time(request, kind)
    asked = has_number(request.GET.get("report", "").replace("\0", ""))
    initial["agenda"] = list(project.problems.filter(asked, state__in=OPEN_STATES))
    return form_page(
        request,
        forms.NewFailureReviewForm,
        save,
        form_options={"initial": initial},
        title="Convene a failure review",
        button="Convene",
        back=reverse("board", args=[project.key]),
    )


def _meeting_form(
    request: ProjectRequest,
    meeting: Meeting,
    form_class: type[PageForm],
    write: Callable[..., Any],
    /,
    done: str = "Saved.",
    **context: Any,
) -> HttpResponse:
    require_role(request.roles, CONVENERS)
    back = meeting.get_absolute_url()

    def save(**values: Any) -> Done:
        write(request.user, meeting, **values)
        return Done(back, done)

    defaults: dict[str, Any] = {"record": meeting, "require": partial(require_open, meeting)}
    return form_page(request, form_class, save, back=back, about=meeting, **defaults | context)


@project_page
def edit_meeting(request: ProjectRequest, number: int) -> HttpResponse:
    meeting = _meeting(request, number)
    return _meeting_form(
        request,
        meeting,
        forms.MeetingForm,
        services.edit_meeting,
        form_options={"instance": meeting},
        title="Edit the meeting and its minutes",
    )


@project_page
def extend_agenda(request: ProjectRequest, number: int) -> HttpResponse:
    meeting = _meeting(request, number)
    return _meeting_form(
        request,
        meeting,
        forms.FailureAgendaForm if meeting.reviews_failures else forms.AgendaForm,
        services.add_to_agenda,
        form_options={"meeting": meeting} if meeting.reviews_failures else {},
        record=None,
        title="Add to the agenda",
        button="Add",
    )


def _review(request: ProjectRequest, number: int, pk: int) -> FailureReview:
    return get_object_or_404(_meeting(request, number).reviews, pk=pk, removed=False)


@project_page
def record_finding(request: ProjectRequest, number: int, pk: int) -> HttpResponse:
    review = _review(request, number, pk)
    return _meeting_form(
        request,
        review.meeting,
        forms.FindingForm,
        lambda user, meeting, **values: services.record_finding(user, review, **values),
        form_options={"instance": review},
        title=f"The board’s finding on {review.problem}",
    )


@project_page
def take_off_agenda(request: ProjectRequest, number: int, pk: int) -> HttpResponse:
    review = _review(request, number, pk)
    return _meeting_form(
        request,
        review.meeting,
        ReasonForm,
        lambda user, meeting, **values: services.take_off_agenda(user, review, **values),
        title=f"Take {review.problem} off the agenda",
        button="Take it off",
    )


@project_page
def sign_minutes(request: ProjectRequest, number: int) -> HttpResponse:
    meeting = _meeting(request, number)
    return _meeting_form(
        request,
        meeting,
        SignatureForm,
        services.sign_minutes,
        done="Signed. The meeting is closed.",
        require=partial(require_may_close, request.user, request.roles, meeting),
        template="board/sign_minutes.html",
        meeting=meeting,
        agenda=[(item, {}) for item in meeting.agenda.all()],
        title="Sign the minutes",
        meaning=MINUTES_MEANING,
        button="Sign",
    )
