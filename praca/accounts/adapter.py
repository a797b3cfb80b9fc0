from allauth.account.adapter import DefaultAccountAdapter
from django.http import HttpRequest

from praca.accounts import services
from praca.accounts.models import User


class ClosedSiteAdapter(DefaultAccountAdapter):
    """Administrators create the accounts, and password changes are journalled."""

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def set_password(self, user: User, password: str) -> None:
        services.set_password(user, user, password)
