import logging
import time
from functools import lru_cache

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from praca.common.errors import Refused
from praca.common.job_kinds import JobState
from praca.operations import jobs, readiness
from praca.projects.decorators import ProjectRequest
from praca.web.pages import paged

log = logging.getLogger(__name__)


@login_not_required
@never_cache
def ready(request: HttpRequest) -> HttpResponse:
    """One word, since anyone may ask. The causes go to the log and the jobs page."""
    verdict = _verdict_during(int(time.monotonic()))
    status = 503 if verdict == readiness.UNREADY else 200
    return HttpResponse(f"{verdict}\n", "text/plain", status=status)


@lru_cache(maxsize=1)
def _verdict_during(second: int) -> str:
    """However often it is asked for, the stores are tried about once a second."""
    parts = readiness.parts()
    _log_once(" ".join(f"{part.label}: {part.trouble}" for part in parts if part.trouble))
    return readiness.verdict(parts)


@lru_cache(maxsize=1)
def _log_once(trouble: str) -> None:
    if trouble:
        log.warning(trouble)


@never_cache
def jobs_page(request: ProjectRequest) -> HttpResponse:
    backlog = jobs.backlog(request.user)
    context = {
        "page": paged(request, backlog),
        "failed": sum(job.state == JobState.FAILED for job in backlog),
        "parts": readiness.parts(),
    }
    return render(request, "operations/jobs.html", context)


@require_POST
def retry(request: ProjectRequest) -> HttpResponse:
    try:
        job = jobs.retry(request.user, request.POST.get("kind", ""), request.POST.get("key", ""))
        messages.success(request, f"Trying again: {job.title}. Reload this page for the outcome.")
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("jobs")
