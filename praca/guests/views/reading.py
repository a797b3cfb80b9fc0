"""The pages that answer a guest, most of them at the members' addresses."""

from contextlib import closing
from typing import Any

from django.db.models import Count, Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.views.decorators.csrf import csrf_protect

from praca.attachments.incoming import Incoming
from praca.attachments.receiving import Receiver
from praca.attachments.views import file_or_picture, note_files_posted
from praca.guests import comments, shown
from praca.guests.access import GuestRequest, guest_page, hosts_of, open_to_guests, shares_of
from praca.guests.forms import GuestCommentForm, GuestUploadForm
from praca.guests.models import GuestNotice, Share
from praca.guests.printing import printed_share
from praca.projects.models import Membership
from praca.web.pages import Done, form_page, new_form_key, paged

_LATEST_NOTICES = 10


def _listed(shares: QuerySet[Share]) -> QuerySet[Share]:
    unread = Count("notices", filter=Q(notices__read_at=None))
    return shares.annotate(unread=unread).order_by("-id")


@open_to_guests
def home(request: GuestRequest) -> HttpResponse:
    shares = shares_of(request.user)
    notices = GuestNotice.objects.filter(share__in=shares).select_related("share__problem__project")
    terms = Membership.objects.of_guests().filter(user=request.user).select_related("project")
    context = {
        "page": paged(request, _listed(shares)),
        "notices": notices[:_LATEST_NOTICES],
        "terms": terms.order_by("project__key"),
    }
    return render(request, "guests/home.html", context)


def reports(request: GuestRequest, project: str) -> HttpResponse:
    request.project = get_object_or_404(hosts_of(request.user), key__iexact=project)
    shares = shares_of(request.user).filter(problem__project=request.project)
    return render(request, "guests/list.html", {"page": paged(request, _listed(shares))})


@guest_page
def report(request: GuestRequest) -> HttpResponse:
    unread = request.share.notices.filter(read_at=None)
    if unread.exists():  # On SQLite, even changing nothing waits for the other writers.
        unread.update(read_at=timezone.now())
    return report_as_shared(request, request.share, preview=False)


def report_as_shared(request: HttpRequest, share: Share, *, preview: bool) -> HttpResponse:
    context = {
        "guest_frame": True,
        "share": share,
        "problem": share.problem,
        "preview": preview,
        "sections": shown.sections_of(share),
        "files": share.files,
        "comments": shown.comments_of(share),
        "comment_form": GuestCommentForm(auto_id="comment_%s"),
        "key_of_comment": new_form_key(),
    }
    return render(request, "guests/report.html", context)


@guest_page
def report_pdf(request: GuestRequest) -> HttpResponse:
    return printed_share(request.share)


@guest_page
def shared_file(request: Any, pk: int, side: int | None = None) -> Any:
    for file in request.share.files:
        if file.pk == pk:
            return file_or_picture(request, file, side)
    raise Http404


@guest_page
def comment_file(request: Any, pk: int) -> Any:
    file = get_object_or_404(shown.comment_files_of(request.share), pk=pk)
    return file_or_picture(request, file, None)


@guest_page
def comment(request: GuestRequest) -> HttpResponse:
    problem = request.share.problem

    def save(text: str) -> Done:
        written = comments.comment_as_guest(request.user, problem, text)
        return Done(written.get_absolute_url(), "Your comment was sent to the team.")

    back = problem.get_absolute_url()
    words: dict[str, Any] = {"title": "Comment", "about": problem.number, "button": "Send"}
    return form_page(request, GuestCommentForm, save, back=back, **words)


# The members' view of this address is exempt from the CSRF check, which would read the body.
@guest_page
def attach(request: GuestRequest) -> HttpResponse:
    with closing(Receiver()) as receiver:
        request.upload_handlers = [receiver]
        return _upload_form(request, receiver)


@csrf_protect
def _upload_form(request: Any, receiver: Receiver) -> HttpResponse:
    problem = request.share.problem

    def save(caption: str, file: Any) -> Done:
        written = comments.comment_as_guest(request.user, problem, caption, receiver.received())
        return Done(written.get_absolute_url(), "Your files were sent to the team.")

    note_files_posted(request, receiver)
    receiver.send_ahead(Incoming.send)
    return form_page(
        request,
        GuestUploadForm,
        save,
        template="attachments/attach.html",
        title="Attach files",
        about=problem.number,
        intro="They go to the project’s team with your comments. They do not change the report.",
        back=problem.get_absolute_url(),
    )
