"""Restrictions travel with their reports. People do not, so a group starts with its importer."""

from collections.abc import Iterator

from praca.journal import services as journal
from praca.projects.models import Project
from praca.transfer.export import Export
from praca.transfer.table import LeftOut, TransferTable
from praca.transfer.writing import Transfer


class Groups(TransferTable):
    def notes(self, export: Export, project: Project) -> Iterator[str]:
        if self.rows(export):
            yield "Restricted reports stay restricted. You will be the only member of each group."

    def write(self, transfer: Transfer) -> None:
        super().write(transfer)
        for group in transfer.made[self.label].values():
            user = transfer.user
            journal.set_members(user, "access_group_member", group.memberships, "user", [user])


TABLES = (
    Groups("restrictions.accessgroup", "access group"),
    TransferTable("restrictions.restriction", "restriction", under="problem"),
)
LEFT_OUT = {"restrictions.groupmember": LeftOut("", "Accounts belong to the other site.")}
