"""Who keeps a group, and whom a group needs."""

from praca.accounts.models import User
from praca.common.errors import Forbidden
from praca.problems.models.report_class import SIGNERS_OF
from praca.problems.workflow import signing_rules
from praca.projects.models import Project
from praca.projects.roles import Role, Roles, in_words, own_roles
from praca.restrictions.models import AccessGroup

KEEPERS = frozenset({Role.SMA, Role.ASSURANCE_MANAGER, Role.PROJECT_MANAGER})
FOUNDERS = KEEPERS | {Role.ADMIN}


def roles_by_member(project: Project) -> dict[int, set[str]]:
    """Their own roles. A stand-in's end too soon to staff a group."""
    active = project.memberships.filter(active=True, user__is_active=True)
    return {pk: set(roles) for pk, roles in active.values_list("user", "roles")}


def _roles_in(group: AccessGroup) -> set[str]:
    held = roles_by_member(group.project)
    return {role for pk in group.member_ids for role in held.get(pk, ())}


def missing_roles(group: AccessGroup) -> Roles:
    """Those that a report of the project needs on its way, and that nobody in the group holds."""
    signers = {role for roles in signing_rules(group.project).values() for role in roles}
    for each in group.project.report_classes.filter(retired=False):
        signers |= {role for name in SIGNERS_OF.values() for role in getattr(each, name)}
    return frozenset(map(Role, {Role.ENGINEER, Role.SMA, *signers} - _roles_in(group)))


def lacks_in_words(group: AccessGroup) -> str:
    missing = missing_roles(group)
    return f"{group} has nobody who can sign as {in_words(missing)}." if missing else ""


def require_keeper(user: User, roles: Roles, group: AccessGroup) -> None:
    if user.pk not in group.member_ids or not own_roles(roles) & KEEPERS:
        raise Forbidden(f"This needs someone in {group} who is {in_words(KEEPERS)}.")


def require_may_edit(user: User, roles: Roles, group: AccessGroup) -> None:
    """Nobody lets themselves in, but while it guards nothing, or once all its keepers have left."""
    if not group.restrictions.filter(lifted=False).exists() and roles & FOUNDERS:
        return
    if not (user.is_admin and _roles_in(group).isdisjoint(KEEPERS)):
        require_keeper(user, roles, group)
