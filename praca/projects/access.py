"""The transaction, lock and role check that every write in a project uses."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.http import Http404

from praca.accounts.models import User
from praca.common.errors import Forbidden
from praca.journal import services as journal
from praca.projects.models import Project
from praca.projects.roles import Role, Roles, needed_in_words


def require_role(held: Roles, needed: Roles) -> None:
    if not held:
        raise Http404("No such project.")
    if not held & needed:
        raise Forbidden(f"This needs {needed_in_words(needed)} on the project.")


@contextmanager
def writing(user: User, project: Project, needed: Roles = frozenset(Role)) -> Iterator[Roles]:
    """Open a transaction, take the project's lock and check the role; yields the roles held.

    Rows read before this may be out of date: read them again inside.
    """
    with transaction.atomic():
        journal.lock(project.pk)
        held = project.roles_of(user)
        require_role(held, needed)
        yield held
