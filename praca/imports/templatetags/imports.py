from django import template

from praca.accounts.models import User
from praca.imports.acceptance import to_accept
from praca.imports.models import Import, Undo
from praca.imports.undo.notices import undos_to_sign

register = template.Library()


@register.simple_tag
def imports_to_accept(user: User) -> list[Import]:
    return to_accept(user)


@register.simple_tag
def imports_to_undo(user: User) -> list[Undo]:
    return undos_to_sign(user)
