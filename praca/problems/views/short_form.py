from functools import partial

from django.http import HttpResponse
from django.utils import timezone

from praca.problems.choices import Signing
from praca.problems.forms.short_form import DispositionForm, ReviewAndVerifyForm
from praca.problems.permissions import ReportPermissions
from praca.problems.services import short_form
from praca.problems.services.combined import fingerprint_for_review
from praca.problems.views.editing import report_form
from praca.problems.views.report import report_page
from praca.problems.views.steps import signing_context
from praca.problems.workflow import MEANINGS
from praca.projects.decorators import ProjectRequest


def _require(standing: ReportPermissions, step: str) -> None:
    standing.require(step)
    short_form.require_short_form(standing.problem)


@report_page
def disposition_and_sign(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    problem, seen = standing.problem, request.POST.get("fingerprint", "")
    return report_form(
        request,
        standing,
        "send_to_review",
        DispositionForm,
        partial(short_form.disposition_and_sign, request.user, problem, fingerprint=seen),
        done="Sent to review, and signed.",
        require=partial(_require, standing, "send_to_review"),
        form_options={"standing": standing, "instance": problem},
        template="problems/short_form.html",
        title="Disposition and sign",
        intro="This calls it a nonconformance. For a failure, write the full analysis.",
        meaning=MEANINGS[Signing.REVIEW],
        covered="the report below, with what you enter",
        button="Sign",
        shows_report=True,
        **signing_context(standing, Signing.REVIEW),
        fingerprint=fingerprint_for_review(problem),
    )


@report_page
def review_and_verify(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    standing.require_role("verify")
    return report_form(
        request,
        standing,
        "sign",
        ReviewAndVerifyForm,
        partial(short_form.review_and_verify, request.user, standing.problem),
        done="Reviewed, verified and signed.",
        require=partial(_require, standing, "sign"),
        form_options={"standing": standing, "initial": {"date": timezone.localdate()}},
        template="problems/short_form.html",
        title="Review, verify and sign",
        meaning=MEANINGS[Signing.REVIEW],
        further_meanings=[MEANINGS[Signing.VERIFICATION], MEANINGS[Signing.CLOSURE]],
        covered="the report below",
        button="Sign all three",
        shows_report=True,
        **signing_context(standing, Signing.REVIEW),
    )
