"""The members' pages: sharing a report, writing to its guests, and seeing it as they do."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from praca.accounts.models import User
from praca.attachments.views import file_or_picture
from praca.guests import comments, forms, services
from praca.guests.access import shares_in_force, shares_of
from praca.guests.models import USUAL_SECTIONS, CommentFile, Share
from praca.guests.printing import printed_share
from praca.guests.views.reading import report_as_shared
from praca.problems.models import Problem
from praca.problems.permissions import ReportPermissions
from praca.problems.views.report import report_page
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest
from praca.web.pages import Done, form_page


def _back(problem: Problem) -> str:
    return f"{problem.get_absolute_url()}#guests"


def _form(request: ProjectRequest, problem: Problem, *args: Any, **options: Any) -> HttpResponse:
    require_role(request.roles, services.SHARERS)
    about = f"{problem} {problem.title}"
    return form_page(request, *args, about=about, back=_back(problem), **options)


@report_page
def new_share(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    problem = standing.problem

    def save(user: User, **values: Any) -> Done:
        services.share_report(request.user, problem, user, **values)
        return Done(_back(problem), f"Shared {problem} with {user}.")

    return _form(
        request,
        problem,
        forms.NewShareForm,
        save,
        form_options={"problem": problem, "initial": {"sections": list(USUAL_SECTIONS)}},
        title="Share with a guest",
        intro="They are told at once. They never see the timeline, its comments, the links, "
        "the cause tree or the board’s votes.",
        button="Share",
    )


@report_page
def change_share(request: ProjectRequest, standing: ReportPermissions, pk: int) -> HttpResponse:
    problem = standing.problem
    share = get_object_or_404(problem.shares, pk=pk)

    def save(**values: Any) -> Done:
        services.change_share(request.user, share, **values)
        return Done(_back(problem), f"Saved what {share.user} sees.")

    initial = {"sections": list(share.sections), "files": share.files}
    return _form(
        request,
        problem,
        forms.ShareForm,
        save,
        record=problem,
        require=lambda: services.require_not_ended(share),
        form_options={"problem": problem, "initial": initial},
        title=f"What {share.user} sees",
    )


@report_page
def end_share(request: ProjectRequest, standing: ReportPermissions, pk: int) -> HttpResponse:
    problem = standing.problem
    share = get_object_or_404(problem.shares, pk=pk)

    def save(reason: str) -> Done:
        services.end_share(request.user, share, reason)
        return Done(_back(problem), f"{share.user} no longer sees {problem}.")

    return _form(
        request,
        problem,
        forms.EndShareForm,
        save,
        require=lambda: services.require_not_ended(share),
        title=f"Stop sharing with {share.user}",
        intro="They lose the report at once. Their comments stay.",
        button="Stop sharing",
    )


def _as_its_guest_finds_it(problem: Problem, pk: int) -> Share:
    return get_object_or_404(shares_of(get_object_or_404(problem.shares, pk=pk).user), pk=pk)


@report_page
def preview(request: ProjectRequest, standing: ReportPermissions, pk: int) -> HttpResponse:
    return report_as_shared(request, _as_its_guest_finds_it(standing.problem, pk), preview=True)


@report_page
def preview_pdf(request: ProjectRequest, standing: ReportPermissions, pk: int) -> HttpResponse:
    return printed_share(_as_its_guest_finds_it(standing.problem, pk))


@report_page
def write_to_guests(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    problem = standing.problem
    guests = [share.user for share in shares_in_force(problem)]

    def save(**values: Any) -> Done:
        written = comments.write_to_guests(request.user, problem, **values)
        return Done(written.get_absolute_url(), f"Sent to {', '.join(map(str, written.guests))}.")

    # With several, none is ticked: the writer must choose.
    initial = {"guests": guests if len(guests) == 1 else []}
    return _form(
        request,
        problem,
        forms.ToGuestsForm,
        save,
        form_options={"among": guests, "initial": initial},
        title="Write to guests",
        button="Send to the guests",
    )


@report_page
def choose_readers(request: ProjectRequest, standing: ReportPermissions, pk: int) -> HttpResponse:
    problem = standing.problem
    comment = get_object_or_404(problem.shared_comments, pk=pk)
    guests = [*(share.user for share in shares_in_force(problem)), *comment.guests]

    def save(**values: Any) -> Done:
        comments.choose_readers(request.user, comment, **values)
        return Done(comment.get_absolute_url(), "Saved who reads it.")

    return _form(
        request,
        problem,
        forms.ReadersForm,
        save,
        record=problem,
        form_options={
            "among": [guest for guest in guests if guest != comment.author],
            "initial": {"guests": comment.guests},
        },
        title=f"Who reads this comment by {comment.author}",
        warning="A reader sees its author’s name and its files. Mail that has gone stays sent.",
        intro=comment.text,
    )


@report_page
def comment_file(request: ProjectRequest, standing: ReportPermissions, pk: int) -> Any:
    file = get_object_or_404(CommentFile, comment__problem=standing.problem, pk=pk)
    return file_or_picture(request, file, None)
