"""A project's people, read once and only if needed, and which of them can sign."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cached_property

from django.db.models import QuerySet

from praca.accounts.models import User
from praca.common.errors import Forbidden, Refused
from praca.common.orm.prepared import Among, listed, prepared
from praca.projects.models import Membership, StandIn, roles_held, stand_ins_in_force
from praca.projects.roles import Role, Roles
from praca.projects.slots import Slot, signable_roles

People = Collection[int | None]


def _active(project_id: int) -> QuerySet[Membership]:
    rows = Membership.objects.filter(project=project_id, active=True, user__is_active=True)
    return rows.select_related("user")


_active_memberships = prepared(_active)


@prepared
def _memberships_among(project_id: int, ids: str) -> QuerySet[Membership]:
    return _active(project_id).filter(Among("user", ids))


class Team:
    def __init__(self, project_id: int) -> None:
        self.project_id = project_id

    @cached_property
    def _memberships(self) -> list[Membership]:
        return _active_memberships(self.project_id)

    @cached_property
    def _stand_ins(self) -> list[StandIn]:
        return stand_ins_in_force(self.project_id)

    @cached_property
    def members(self) -> dict[int, User]:
        return {membership.user_id: membership.user for membership in self._memberships}

    def among(self, ids: Iterable[int]) -> list[User]:
        """Those of these people who are members, without reading the rest."""
        return [each.user for each in _memberships_among(self.project_id, listed(ids))]

    @cached_property
    def roles(self) -> dict[int, Roles]:
        """By member, with those held as a stand-in."""
        lent = defaultdict(list)
        for stand_in in self._stand_ins:
            lent[stand_in.deputy_id].append(stand_in)
        return {
            each.user_id: roles_held(each.user, each, lent[each.user_id])
            for each in self._memberships
        }

    def holding(self, roles: Roles) -> set[int]:
        """Stand-ins included."""
        return {pk for pk, held in self.roles.items() if held & roles}

    def signers(self, slots: list[Slot], authors: People) -> dict[int, list[Role]]:
        """The open slots that each person could fill. A stand-in is barred with their principal."""
        found, barred = {}, {pk for pk in authors if pk}
        for pk, held in self.roles.items():
            not_sma = "They wrote it." if pk in barred else ""
            try:
                found[pk] = signable_roles(slots, self.members[pk], held, not_sma, barred)
            except (Forbidden, Refused):
                continue
        return found

    def independent_sma(self, authors: People) -> set[int]:
        return set(self.signers([Slot(Role.SMA, None)], authors))
