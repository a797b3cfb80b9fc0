"""The base classes of routes under a project's address."""

from typing import Any

from rest_framework.request import Request

from praca.accounts.api.viewsets import SigningViewSet
from praca.projects.access import require_role
from praca.projects.models import Project
from praca.projects.roles import REPORTERS, Role, Roles
from praca.projects.selectors import project_for
from praca.web.api.viewsets import KEY, ReadViewSet, RecordViewSet

IN_PROJECT = f"projects/(?P<project>{KEY})"
IN_REPORT = f"{IN_PROJECT}/problems/(?P<problem>{KEY})"


# An address without IN_PROJECT may use these too; `project` and `roles` are then not set.
class InProjectViewSet(SigningViewSet):
    write_roles: Roles = frozenset(Role)  # Checked early, for a 403 ahead of any 400.
    open_to_reporters: tuple[str, ...] = ()  # The actions that a reporter may take besides.
    project: Project
    roles: Roles

    def check_access(self, request: Request, **kwargs: Any) -> None:
        if "project" in kwargs:
            self.project = project_for(self.user, kwargs["project"])
            self.roles = self.project.roles_of(self.user)
            request._request.project = self.project  # type: ignore[attr-defined]
            if request.method in ("POST", "PATCH", "DELETE"):
                also = REPORTERS if self.action in self.open_to_reporters else frozenset()
                require_role(self.roles, self.write_roles | also)

    def get_serializer_context(self) -> dict[str, Any]:
        return {**super().get_serializer_context(), "project": getattr(self, "project", None)}


class InProjectReadViewSet(InProjectViewSet, ReadViewSet):
    pass


class InProjectRecordViewSet(InProjectReadViewSet, RecordViewSet):
    pass
