"""What a guest may reach. Every read and write of theirs starts here."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from praca.accounts.models import User
from praca.accounts.requests import UserRequest
from praca.guests.models import Share
from praca.journal import services as journal
from praca.problems.models import Problem
from praca.projects.models import Membership, Project

View = Callable[..., HttpResponse]


class GuestRequest(UserRequest):
    """`guest_page` adds these. It sets no `roles`, since a guest holds none."""

    project: Project
    share: Share


def shares_of(user: User) -> QuerySet[Share]:
    """Those in force."""
    open_to_them = Problem.objects.submitted().not_restricted_from(user)
    mine = Share.objects.of_guests().filter(user=user, problem__in=open_to_them)
    return mine.select_related("problem__project", "user")


def share_for(user: User, project_key: str, number: str) -> Share:
    """The same 404 for a report that is not shared as for one that does not exist."""
    return get_object_or_404(
        shares_of(user), problem__project__key__iexact=project_key, problem__number=number
    )


def shares_in_force(problem: Problem) -> list[Share]:
    """For members: those by which a guest can read the report now."""
    shares = problem.shares.filter(ended=False).select_related("user")
    return [share for share in shares if shares_of(share.user).contains(share)]


def guests_of(project: Project) -> QuerySet[User]:
    """Those whose access is in force."""
    return User.objects.filter(pk__in=project.memberships.of_guests().values("user"))


def hosts_of(user: User) -> QuerySet[Project]:
    """The projects of which this person is a guest."""
    mine = Membership.objects.of_guests().filter(user=user)
    return Project.objects.filter(pk__in=mine.values("project"))


def open_to_guests(view: View) -> View:
    """Lets guests through the gate to this view, which must then find what they may see."""
    view.open_to_guests = True  # type: ignore[attr-defined]
    return view


def guest_page(view: View) -> View:
    """For an address under `problems/<slug:number>/`. Anyone without a share of it gets a 404."""

    @wraps(view)
    def inner(request: GuestRequest, project: str, number: str, **kwargs: Any) -> HttpResponse:
        request.share = share_for(request.user, project, number)
        request.project = request.share.problem.project
        return view(request, **kwargs)

    return open_to_guests(inner)


@contextmanager
def writing_as_guest(user: User, problem: Problem) -> Iterator[Share]:
    """Open a transaction and take the project's lock. Yields the share, with its report afresh."""
    with transaction.atomic():
        journal.lock(problem.project_id)
        yield get_object_or_404(shares_of(user), problem=problem.pk)
