"""Naming a stand-in for an absent signer."""

from typing import Any

from django.core.exceptions import ValidationError

from praca.accounts.models import User
from praca.common.errors import Forbidden, Refused
from praca.common.models import assign
from praca.common.validation import required_text, validate
from praca.journal import services as journal
from praca.projects.access import writing
from praca.projects.models import Project, StandIn
from praca.projects.roles import CONTRIBUTORS, Role, needed_in_words

APPOINTERS = frozenset({Role.ADMIN, Role.ASSURANCE_MANAGER})


def appoints_for_others(user: User, project: Project) -> bool:
    """Own roles only: a stand-in cannot pass the role on."""
    return bool(project.own_roles_of(user) & APPOINTERS)


def name_stand_in(user: User, project: Project, reason: str, **values: Any) -> StandIn:
    with writing(user, project, CONTRIBUTORS):
        project = Project.objects.get(pk=project.pk)
        stand_in = StandIn(project=project)
        assign(stand_in, {"absent": user} | values, StandIn.FIELDS)
        if stand_in.absent != user and not appoints_for_others(user, project):
            raise Forbidden(
                "Only the absent signer, an assurance manager or an administrator names a stand-in."
            )
        validate(stand_in, project.pk)
        _check(user, stand_in)
        reason = required_text("reason", reason)
        journal.create(user, "stand_in.named", stand_in, subject=project, reason=reason)
        return stand_in


def _check(user: User, stand_in: StandIn) -> None:
    project, errors = stand_in.project, {}
    if stand_in.role not in project.own_roles_of(stand_in.absent):
        errors["role"] = f"{stand_in.absent} does not hold this role."
    member = project.memberships.filter(user=stand_in.deputy, user__is_active=True).first()
    if stand_in.deputy == user:
        errors["deputy"] = "You cannot name yourself. Ask the absent signer or another manager."
    elif not (member and CONTRIBUTORS & set(member.roles)):
        errors["deputy"] = (
            f"{stand_in.deputy} needs {needed_in_words(CONTRIBUTORS)} on the project."
        )
    elif stand_in.role in member.roles:
        errors["deputy"] = f"{stand_in.deputy} holds this role, and can sign in their own name."
    if stand_in.over:
        errors["last_day"] = "This day has passed."
    if errors:
        raise ValidationError(errors)


def require_may_end(user: User, stand_in: StandIn) -> None:
    involved = user.pk in (stand_in.absent_id, stand_in.deputy_id)
    if not involved and not appoints_for_others(user, stand_in.project):
        raise Forbidden("Only the two people, an assurance manager or an administrator can end it.")
    if stand_in.over:
        raise Refused("This has ended already.")


def end_stand_in(user: User, stand_in: StandIn, reason: str) -> StandIn:
    """Signatures already given stand."""
    with writing(user, stand_in.project):
        stand_in = StandIn.objects.get(pk=stand_in.pk)
        require_may_end(user, stand_in)
        project, values, reason = stand_in.project, {"ended": True}, required_text("reason", reason)
        journal.update(user, "stand_in.ended", stand_in, values, subject=project, reason=reason)
        return stand_in
