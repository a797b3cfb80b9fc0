"""Adding a list of people to a project: all of them, or none."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.db import transaction

from praca.accounts.invitations import create_and_invite
from praca.accounts.models import Invitation, User
from praca.common.errors import Refused
from praca.common.idempotency import digest
from praca.common.validation import validate_fields
from praca.common.wording import first_few
from praca.exchange.cells import name_key
from praca.exchange.errors import Faults, quoted
from praca.journal import services as journal
from praca.journal.models import SITE_CHAIN
from praca.projects.access import require_role, writing
from praca.projects.models import Project
from praca.projects.people_list import ListedPerson, read_people
from praca.projects.roles import ADMINS, Role
from praca.projects.services import set_roles

_ROLES_BY_NAME = {name_key(str(name)): role for role in Role for name in (role.value, role.label)}


@dataclass(frozen=True)
class Addition:
    """What one person of the list gets. An account that is to be created is not saved yet."""

    line: int
    account: User
    held: list[Role]
    gained: list[Role]

    @property
    def is_new(self) -> bool:
        return self.account.pk is None


@dataclass(frozen=True)
class PeoplePlan:
    additions: list[Addition]
    faults: list[str]

    @property
    def changes(self) -> list[Addition]:
        return [each for each in self.additions if each.gained]

    @property
    def summary(self) -> str:
        counts = {
            "New accounts": sum(each.is_new for each in self.changes),
            "New members": sum(not each.held for each in self.changes),
            "Members with more roles": sum(bool(each.held) for each in self.changes),
            "Unchanged": len(self.additions) - len(self.changes),
        }
        return " ".join(f"{what}: {count}." for what, count in counts.items() if count)

    @property
    def fingerprint(self) -> str:
        """A hash of the plan, to check that it is still the one that was previewed."""
        rows = [(e.account.pk, str(e.account), e.account.email, e.gained) for e in self.changes]
        return digest(rows)[:32]


class _Planner:
    def __init__(self, user: User, project: Project, usual_roles: Collection[str]) -> None:
        self.user, self.usual_roles = user, set(map(Role, usual_roles))
        self.held = dict(project.memberships.filter(active=True).values_list("user", "roles"))
        guests = project.memberships.exclude(guest_until=None)
        self.guests = set(guests.values_list("user", flat=True))
        self.by_name: dict[str, User] = {}
        self.by_email: dict[str, list[User]] = {}
        for account in User.objects.all():
            self.by_name[account.username.lower()] = account
            if account.email:
                self.by_email.setdefault(account.email.lower(), []).append(account)
        self.first_on: dict[tuple[str, str], int] = {}
        self.faults = Faults()

    def addition(self, person: ListedPerson) -> Addition | None:
        """None if its line has a fault."""
        account, roles, causes = None, set(), []
        try:
            account = self._account(person)
            self._require_listed_once(person.line, account)
        except ValidationError as error:
            causes += error.messages
        try:
            roles = self._roles(person.roles)
        except ValidationError as error:
            causes += error.messages
        for cause in causes:
            self.faults.add(person.line, cause)
        if causes or account is None:
            return None
        held = [role for role in Role if role in self.held.get(account.pk, ())]
        gained = [role for role in Role if role in roles and role not in held]
        return Addition(person.line, account, held, gained)

    def _roles(self, text: str) -> set[Role]:
        names = [name for part in re.split(r"[,;/+|\n]|\band\b", text) if (name := part.strip())]
        if unknown := [quoted(name) for name in names if name_key(name) not in _ROLES_BY_NAME]:
            known = ", ".join(map(str, Role.labels))
            raise ValidationError(f"there is no role {first_few(unknown)}. The roles are: {known}.")
        if roles := {_ROLES_BY_NAME[name_key(name)] for name in names} or self.usual_roles:
            return roles
        raise ValidationError(
            "names no role. Add one, or choose roles for the lines that have none."
        )

    def _account(self, person: ListedPerson) -> User:
        """A role goes to an existing account only if the line leaves no doubt that it is meant."""
        if not (person.username or person.email):
            raise ValidationError("needs a user name or an email address.")
        with_address = self.by_email.get(person.email.lower(), [])
        username = person.username or person.email.partition("@")[0]
        account = self.by_name.get(username.lower())
        if with_address and not person.username:
            if len(with_address) > 1:
                names = first_few(with_address)
                raise ValidationError(f"{names} share {quoted(person.email)}. Give the user name.")
            account = with_address[0]
        elif with_address and account not in with_address:
            raise ValidationError(
                f"{quoted(person.email)} is the address of {first_few(with_address)}. "
                "Give that user name, or another address."
            )
        elif account is None:
            return self._new_account(username, person)
        elif not with_address and _may_be_someone_else(person, account):
            raise ValidationError(
                f"{account} exists, with another name or address. If that is this person, give "
                "only the user name and roles. If not, give another user name."
            )
        if not account.is_active:
            raise ValidationError(f"{account} is inactive. A site administrator can change that.")
        if account.pk in self.guests:
            raise ValidationError(
                f"{account} is or was a guest. To make them a member, do so under Members."
            )
        return account

    def _new_account(self, username: str, person: ListedPerson) -> User:
        if not self.user.is_admin:
            name = quoted(person.username or person.email)
            raise ValidationError(
                f"{name} has no account. Only a site administrator can create one."
            )
        account = User(username=username, full_name=person.full_name, email=person.email)
        fields = [User._meta.get_field(name) for name in ("username", "full_name", "email")]
        try:
            validate_fields(account, None, fields)
        except ValidationError as error:
            raise ValidationError(
                [
                    f"{field.verbose_name} {quoted(getattr(account, field.name))}: {message}"
                    for field in User._meta.fields
                    for message in error.message_dict.get(field.name, ())
                ]
            ) from error
        return account

    def _require_listed_once(self, line: int, account: User) -> None:
        names = {"user name": account.username, "address": "" if account.pk else account.email}
        for noun, name in names.items():
            if name and (first := self.first_on.get((noun, name.lower()))):
                raise ValidationError(f"line {first} has the {noun} {quoted(name)} already.")
            self.first_on[noun, name.lower()] = line


def _may_be_someone_else(person: ListedPerson, account: User) -> bool:
    """For a line that does not have the account's address."""
    names = {name_key(name) for name in (person.full_name, account.full_name) if name}
    return not person.username or bool(person.email and account.email) or len(names) > 1


def plan_people(user: User, project: Project, text: str, roles: Collection[str] = ()) -> PeoplePlan:
    """It only reads. `roles` are for the lines that name none."""
    require_role(project.roles_of(user), ADMINS)
    planner = _Planner(user, project, roles)
    additions = [planner.addition(person) for person in read_people(text, planner.faults)]
    return PeoplePlan([each for each in additions if each], list(map(str, planner.faults)))


@transaction.atomic
def add_people(
    user: User, project: Project, text: str, roles: Collection[str] = (), *, seen: str = ""
) -> tuple[PeoplePlan, list[Invitation]]:
    """It takes no role away, and edits no account. `seen` is the fingerprint of a preview."""
    journal.lock(SITE_CHAIN)
    with writing(user, project, ADMINS):
        plan, invitations = plan_people(user, project, text, roles), []
        if plan.faults:
            raise ValidationError({"text": plan.faults})
        if seen and plan.changes and seen != plan.fingerprint:
            raise Refused("The list or the team has changed since the preview. Read it again.")
        for each in plan.changes:
            account = each.account
            if each.is_new:
                values = {"full_name": account.full_name, "email": account.email}
                invitations.append(create_and_invite(user, account.username, **values))
                account = invitations[-1].user
            set_roles(user, project, account, [role.value for role in (*each.held, *each.gained)])
        return plan, invitations
