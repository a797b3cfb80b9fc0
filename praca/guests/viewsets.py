"""The base classes of routes that a guest may use."""

from typing import Any

from rest_framework.request import Request

from praca.accounts.api.viewsets import SigningViewSet
from praca.guests.access import share_for
from praca.guests.models import Share
from praca.projects.models import Project


# For an address under IN_REPORT. Anyone without a share of that report gets a 404.
class GuestViewSet(SigningViewSet):
    open_to_guests = True
    project: Project
    share: Share

    def check_access(self, request: Request, **kwargs: Any) -> None:
        self.share = share_for(self.user, kwargs["project"], kwargs["problem"])
        self.project = self.share.problem.project
        request._request.project = self.project  # type: ignore[attr-defined]

    def get_serializer_context(self) -> dict[str, Any]:
        known = {name: getattr(self, name, None) for name in ("project", "share")}
        return {**super().get_serializer_context(), **known}
