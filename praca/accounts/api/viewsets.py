from typing import Any

from rest_framework.request import Request

from praca.accounts.identity import UNSIGNED, prove_identity, signed_in
from praca.accounts.models import User
from praca.common import idempotency
from praca.journal.signing import Proof
from praca.web.api.viewsets import ViewSet


# No docstring: the schema would show it for every route that lacks its own.
class SigningViewSet(ViewSet):
    signed: tuple[str, ...] = ()  # The actions that need the password.
    unproven = UNSIGNED  # What a wrong password is told.
    proof: Proof

    @property
    def user(self) -> User:
        return signed_in(self.request)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.check_access(request, **kwargs)
        body = request.data if self.action in self.signed else None
        if isinstance(body, dict) and body.get("password") not in (None, ""):
            password = str(body["password"]).encode(errors="replace").decode()
            self.proof = self.prove(password)

    def check_access(self, request: Request, **kwargs: Any) -> None:
        """Raise if the user may not be here. It comes before the password is tried."""

    def prove(self, password: str) -> Proof:
        key = self.request.headers.get(idempotency.HEADER, "")
        return prove_identity(self.request._request, password, self.unproven, retry_key=key)

    def values(self, instance: Any = None, body: Any = None) -> dict[str, Any]:
        values = super().values(instance, body)
        if self.action in self.signed:
            del values["password"]
            values["proof"] = self.proof
        return values
