from dataclasses import dataclass

from django.db.models import QuerySet

from praca.accounts.models import User
from praca.discrepancies.models import Discrepancy, DiscrepancyState
from praca.discrepancies.permissions import DiscrepancyPermissions
from praca.journal.models import Signature
from praca.projects.models import Project
from praca.projects.roles import Role
from praca.projects.selectors import roles_by_project


def log_of(user: User, project: Project) -> QuerySet[Discrepancy]:
    entries = Discrepancy.objects.visible_to(user).filter(project=project)
    related = ("project", "item", "unit__item", "defect_code", "logged_by", "problem__project")
    return entries.select_related(*related)


@dataclass(frozen=True)
class Waiting:
    to_sign: list[Discrepancy]
    to_decide: list[Discrepancy]  # Those that lack a disposition, for an engineer.

    def __bool__(self) -> bool:
        return bool(self.to_sign or self.to_decide)


def waiting_for(user: User) -> Waiting:
    """The entries on which this person can take the next step, oldest first."""
    roles, waiting = roles_by_project(user), Waiting([], [])
    entries = Discrepancy.objects.visible_to(user).filter(
        project__in=roles, state=DiscrepancyState.OPEN
    )
    signatures = Signature.objects.by_subject(Discrepancy, entries.values("pk"))
    for entry in entries.select_related("project", "item").order_by("date_identified", "id"):
        standing = DiscrepancyPermissions(
            entry, user, roles[entry.project_id], signatures[entry.pk]
        )
        if standing.may("sign"):
            waiting.to_sign.append(entry)
        elif standing.missing and Role.ENGINEER in standing.roles:
            waiting.to_decide.append(entry)
    return waiting
