"""Every write to an alert."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from praca.accounts.models import User
from praca.alerts.impact import report_impact
from praca.alerts.models import MEANING, RESPONSE, Alert, AlertResponse, Outcome
from praca.alerts.standing import Coverage, as_signed, in_words, standing_of
from praca.common.errors import Forbidden, Refused
from praca.common.models import assign
from praca.common.validation import required_text, validate
from praca.journal import services as journal
from praca.journal import signing
from praca.journal.values import difference
from praca.projects.access import writing
from praca.projects.models import Project
from praca.projects.roles import ASSURANCE, CONTRIBUTORS, Role, needed_in_words
from praca.projects.slots import sign_as


@contextmanager
def _writing_to(user: User, projects: Collection[Project]) -> Iterator[list[Project]]:
    """All or none. It yields each project once."""
    distinct = list(dict.fromkeys(projects))
    with transaction.atomic():
        for project in sorted(distinct, key=lambda each: each.pk):
            with writing(user, project) as roles:
                if not roles & CONTRIBUTORS:
                    raise Forbidden(f"This needs {needed_in_words(CONTRIBUTORS)} on {project}.")
        yield distinct


def _written(project: Project, values: dict[str, Any]) -> Alert:
    """Checked and tidied, but not saved."""
    alert = Alert(project=project)
    assign(alert, values, Alert.FIELDS)
    validate(alert, project.pk)
    return alert


def send_alert(
    user: User, project: Project, also_to: Collection[Project] = (), **values: Any
) -> tuple[Alert, list[Project]]:
    """Gives this project's copy, and the projects to which it was new."""
    with _writing_to(user, [project, *also_to]) as projects:
        copies, new = [], []
        for each in projects:
            alert = _written(each, values)
            known = each.alerts.filter(number_key=alert.number_key).first()
            if known is None:
                journal.create(user, "alert.received", alert)
                new.append(each)
            elif _differences(known, alert).keys() - {"number"}:
                message = (
                    f"{each} has alert {known} already, with other content. For a correction or a "
                    "new revision, open it there and choose “Correct or revise”."
                )
                raise ValidationError({"number": message})
            copies.append(known or alert)
        return copies[0], new


def _differences(alert: Alert, other: Alert) -> dict[str, Any]:
    return difference(alert.content, other.content)[1]


def revise_alert(
    user: User,
    alert: Alert,
    version: int,
    *,
    reason: str = "",
    also_to: Collection[Project] = (),
    **values: Any,
) -> Alert:
    """The projects in `also_to` get the alert as it then stands, in place of any copy of theirs."""
    with _writing_to(user, [alert.project, *also_to]) as projects:
        alert = Alert.objects.select_related("project").get(pk=alert.pk)
        alert.check_version(version)
        old_key = alert.number_key
        for project in projects:
            wanted = _written(project, alert.content | values)
            known = list(project.alerts.filter(number_key__in=(old_key, wanted.number_key)))
            if len(known) > 1:
                raise ValidationError({"number": f"{project} has another alert with this number."})
            if known:
                _revise(user, known[0], wanted, reason)
            else:
                journal.create(user, "alert.received", wanted)
        return Alert.objects.get(pk=alert.pk)


def _revise(user: User, alert: Alert, wanted: Alert, reason: str) -> None:
    if not (changes := _differences(alert, wanted)):
        return
    reason = required_text("reason", reason, "Say what is corrected, or that it is a new revision.")
    # Or anyone could lift a blocker by striking out a part number.
    is_sma = ASSURANCE & alert.project.roles_of(user)
    before = [] if is_sma else standing_of(alert).matches
    _supersede(user, alert, reason)
    changes["number_key"] = wanted.number_key
    journal.update(user, "alert.revised", alert, changes, reason=reason)
    if before and (lost := Coverage(as_signed(standing_of(alert).matches)).beyond(before)):
        raise Forbidden(
            f"This change would clear or cast doubt on a match in {alert.project}: "
            f"{in_words(lost)}. Only its S&MA can make it."
        )


def _supersede(user: User, alert: Alert, reason: str) -> None:
    for response in alert.responses.filter(superseded=False):
        ended = {"superseded": True}
        journal.update(user, "response.superseded", response, ended, subject=alert, reason=reason)
    signing.supersede(user, alert, [RESPONSE], reason)


def respond(
    user: User,
    alert: Alert,
    version: int,
    proof: signing.Proof,
    *,
    outcome: str,
    fingerprint: str,
    rationale: str = "",
    hold: bool = False,
) -> AlertResponse:
    """`fingerprint` is that of the matches which the signer was shown."""
    with writing(user, alert.project, ASSURANCE):
        alert = Alert.objects.select_related("project").get(pk=alert.pk)
        alert.check_version(version)
        standing = standing_of(alert)
        if fingerprint != standing.fingerprint:
            raise Refused("The matches have changed since you read them. Read them again.")
        if outcome == Outcome.NOT_USED and standing.definite:
            used = in_words(match for match in standing.matches if match.definite)
            raise ValidationError({"outcome": f"It is used: it matches {used}."})
        if outcome == Outcome.IMPACT and not (standing.matches or rationale.strip()):
            raise ValidationError({"rationale": "Nothing recorded matches. Say what is affected."})
        if outcome != Outcome.IMPACT:
            if hold:
                raise ValidationError({"hold": "Only a response of impact puts hardware on hold."})
            if standing.matches or outcome != Outcome.NOT_USED:
                required_text("rationale", rationale, "Say why this is the response.")
        response = AlertResponse(
            alert=alert, outcome=outcome, rationale=rationale, matches=as_signed(standing.matches)
        )
        if outcome == Outcome.IMPACT:
            response.problem = report_impact(user, standing, rationale, hold)
        _supersede(user, alert, "A new response was signed.")
        journal.create(user, "response.given", response, subject=alert)
        content = response.signed_content
        sign_as(user, proof, alert, step=RESPONSE, role=Role.SMA, meaning=MEANING, content=content)
        return response
