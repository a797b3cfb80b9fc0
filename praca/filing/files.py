"""The files that come with the filing form, and those that it takes out of a draft."""

from contextlib import closing
from functools import wraps
from typing import Any, cast

from django.http import HttpRequest, HttpResponse
from django.views.decorators.csrf import csrf_exempt, csrf_protect

from praca.attachments import services
from praca.attachments.incoming import Incoming
from praca.attachments.receiving import Receiver
from praca.problems.models import Problem
from praca.projects.decorators import ProjectRequest
from praca.projects.roles import REPORTERS
from praca.web.pages import View


def receives_files(view: View) -> View:
    """The CSRF check reads the body, so it is put off until a `Receiver` is in place."""

    @csrf_exempt
    @wraps(view)
    def inner(request: HttpRequest, **kwargs: Any) -> HttpResponse:
        with closing(Receiver()) as receiver:
            request.upload_handlers = [receiver]
            return csrf_protect(view)(request, **kwargs)

    return inner


class SentFiles:
    def __init__(self, request: ProjectRequest) -> None:
        """Make it before any lock is taken: it may send the files to a bucket."""
        posted: Any = request.POST.copy()
        receiver = cast(Receiver, request.upload_handlers[0])
        self.user, self.receiver = request.user, receiver
        self.any = bool(receiver.files or receiver.refusal)
        self.removed = [
            int(pk) for pk in posted.getlist("remove_file") if pk.isdecimal() and len(pk) < 19
        ]
        if receiver.files and request.roles & REPORTERS:
            # `form_page` knows a repeat by what was posted. Other files make it a new request.
            posted.setlist("file", [str(file) for file in receiver.files])
            request.POST = posted
            receiver.send_ahead(Incoming.send)

    def put_in_draft(self, draft: Problem) -> None:
        if self.any or self.removed:
            added = self.receiver.received() if self.any else []
            services.change_files_of_draft(self.user, draft, added, self.removed)

    def attach_to(self, problem: Problem) -> None:
        if self.any:
            services.attach_received(self.user, problem, problem.version, self.receiver.received())
