from typing import Any

from praca.accounts.models import User
from praca.web.api.input import NamedRecordField


class UsernameField(NamedRecordField):
    named_by = "username"

    def find(self, project: Any, name: str) -> Any:
        return User.objects.filter(username__iexact=name).first()

    def to_representation(self, value: User) -> str:
        return value.username
