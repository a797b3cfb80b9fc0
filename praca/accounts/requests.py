from django.http import HttpRequest

from praca.accounts.models import User


class UserRequest(HttpRequest):
    """The request of someone who is signed in."""

    user: User
