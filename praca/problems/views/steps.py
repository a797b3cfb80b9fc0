"""The forms that move a report on, or back. A signer sees the content above the password."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from django.http import HttpResponse
from django.utils import timezone

from praca.common.errors import Refused
from praca.problems import forms, services
from praca.problems.choices import ReportState, Signing
from praca.problems.forms.steps import LowerClassForm, RaiseClassForm
from praca.problems.models import Problem, RiskRule
from praca.problems.next_step import missing_links, short_form_link
from praca.problems.permissions import ReportPermissions
from praca.problems.services.combined import fingerprint_for_review
from praca.problems.views.editing import report_form
from praca.problems.views.report import content, report_page
from praca.problems.workflow import MEANINGS, STEPS
from praca.projects.decorators import ProjectRequest


@dataclass(frozen=True)
class _Page:
    form: type[forms.StepForm]
    service: Callable[..., Any]
    done: str
    intro: str = ""
    signing: Signing | None = None


_GOING_BACK = (
    "Later signatures are superseded and stay visible. "
    "A withdrawn verification takes its reliability credit with it."
)
_DROPS_OUT = "The failure no longer counts against reliability, and its runs count as no test."

_COVERED: dict[Signing | None, str] = {
    Signing.NOT_RELEVANT: "sections A and B",
    Signing.LOWER_CLASS: "the class of the report below",
}

PAGES = {
    "send_to_review": _Page(
        forms.StepForm,
        services.send_to_review,
        "Sent to review.",
        "This locks sections A to E, and names you as the analyst.",
    ),
    "raise_class": _Page(
        RaiseClassForm,
        services.raise_class,
        "Its class is changed.",
        "Its deadlines follow the new class. Lowering it again takes S&MA’s signature.",
    ),
    "lower_class": _Page(
        LowerClassForm,
        services.lower_class,
        "Its class is lowered.",
        "Its deadlines and rules follow the new class. Its weight in reliability stays as it is.",
        Signing.LOWER_CLASS,
    ),
    "sign": _Page(forms.SignForm, services.sign, "Signed."),
    "vote": _Page(
        forms.VoteForm,
        services.vote,
        "Your vote is recorded.",
        "You can change your vote until the decision is signed.",
    ),
    "decide_board": _Page(
        forms.DecisionForm, services.decide_board, "The decision is signed.", "", Signing.BOARD
    ),
    "defer_board": _Page(
        forms.StepReasonForm,
        services.defer_board,
        "Taken off the agenda.",
        "The report stays in review, and can go before a later meeting.",
    ),
    "verify": _Page(
        forms.VerificationForm, services.verify, "Verified and signed.", "", Signing.VERIFICATION
    ),
    "reject": _Page(forms.ReturnForm, services.reject, "Rejected.", _GOING_BACK),
    "reopen": _Page(forms.ReturnForm, services.reopen, "Reopened.", _GOING_BACK),
    "void": _Page(forms.SignedReasonForm, services.void, "Voided.", _DROPS_OUT, Signing.VOID),
    "rule_not_relevant": _Page(
        forms.SignedReasonForm,
        services.rule_not_relevant,
        "Ruled not relevant.",
        f"{_DROPS_OUT} The report itself goes on to closure.",
        Signing.NOT_RELEVANT,
    ),
    "rule_relevant": _Page(forms.StepReasonForm, services.rule_relevant, "It counts again."),
}


@dataclass(frozen=True)
class _WithSignature:
    """A step, and its taker's own signature of the state that it leads to, under one proof."""

    page: _Page
    state: ReportState
    button: str
    without: str  # The button that takes the step alone.


_WITH_SIGNATURE = {
    "send_to_review": _WithSignature(
        replace(
            PAGES["send_to_review"],
            form=forms.SendAndSignForm,
            service=services.send_to_review_and_sign,
            done="Sent to review, and signed.",
            signing=Signing.REVIEW,
        ),
        ReportState.REVIEW,
        "Send to review and sign",
        "Send without signing",
    ),
    "verify": _WithSignature(
        replace(
            PAGES["verify"],
            form=forms.VerifyAndSignForm,
            service=services.verify_and_sign_closure,
            done="Verified, and the closure signed.",
        ),
        ReportState.APPROVAL,
        "Sign verification and closure",
        "Sign verification only",
    ),
}


def _with_signature(
    request: ProjectRequest, standing: ReportPermissions, step: str
) -> _WithSignature | None:
    """Offered to whoever can sign next, and taken only by its own button."""
    if not (both := _WITH_SIGNATURE.get(step)):
        return None
    if request.method == "POST":
        return both if "and_sign" in request.POST else None
    return both if standing.signable_on_entering(both.state) else None


def signing_context(standing: ReportPermissions, signing: Signing | None) -> dict[str, Any]:
    """What `problems/signed_content.html` and `problems/signing_notes.html` need."""
    problem, review = standing.problem, signing == Signing.REVIEW
    return content(standing) | {
        "confirms_severity": review and problem.is_fault and problem.relevant,
        "lowers_flag": review and problem.red_flag and not _flagged(problem),
    }


def _flagged(problem: Problem) -> bool:
    return RiskRule.of(problem.project_id).flags(problem.impact, problem.understanding)


@report_page
def take_step(request: ProjectRequest, standing: ReportPermissions, step: str) -> HttpResponse:
    standing.require_role(step)
    both = _with_signature(request, standing, step)
    page, problem = both.page if both else PAGES[step], standing.problem
    signing = standing.signing if step == "sign" else page.signing
    missing = standing.missing(step) if standing.may(step) else []

    def require() -> None:
        standing.require(step)
        if missing:
            raise Refused("The report is not ready for this step.")

    write = partial(page.service, request.user, problem)
    if signs_on_sending := page.service is services.send_to_review_and_sign:
        write = partial(write, fingerprint=request.POST.get("fingerprint", ""))
    shows_report = bool(signing) or step == "vote"
    shared = problem.plan.verification
    initial = {
        "date": timezone.localdate(),
        "effectiveness": shared.effectiveness if shared else problem.claimed_effectiveness,
        "diagnosis": problem.claimed_diagnosis,
    }
    return report_form(
        request,
        standing,
        step,
        page.form,
        write,
        done=page.done,
        require=require,
        form_options={"standing": standing, "initial": initial},
        template="problems/step.html",
        intro=page.intro,
        button="Sign" if signing else STEPS[step].label,
        meaning=signing and MEANINGS[signing],
        covered=_COVERED.get(signing, "the report below"),
        short_form=step == "sign" and short_form_link(standing),
        both=both,
        second_meaning=both and step == "verify" and MEANINGS[Signing.CLOSURE],
        shows_report=shows_report,
        before_board=step in ("vote", "decide_board") and problem.agenda_item,
        missing=missing_links(standing, missing),
        **(signing_context(standing, signing) if shows_report else {}),
        fingerprint=signs_on_sending and fingerprint_for_review(problem),
    )
