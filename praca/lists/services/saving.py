"""Saved filters and remembered columns."""

from collections.abc import Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.http import QueryDict
from django.shortcuts import get_object_or_404

from praca.accounts.models import User
from praca.common.errors import Forbidden, Refused
from praca.common.models import assign
from praca.common.validation import validate
from praca.journal import services as journal
from praca.journal.models import SITE_CHAIN
from praca.lists.filters import ProblemFilter
from praca.lists.layout import PARAMETERS, Layout
from praca.lists.models import LONGEST_QUERY_STRING, ChosenColumns, SavedFilter
from praca.problems.models import Problem
from praca.projects.access import writing
from praca.projects.models import Project
from praca.projects.roles import ADMINS, CONTRIBUTORS, Roles, needed_in_words

MOST_SAVED = 50


def save_filter(user: User, project: Project | None, **values: Any) -> SavedFilter:
    """For one project's list, or with no project for the list of all."""
    with _locked(user, project) as roles:
        if SavedFilter.objects.filter(owner=user, project=project).count() >= MOST_SAVED:
            raise Refused(f"You can keep {MOST_SAVED} filters for one list. Delete one first.")
        return _save(user, roles, SavedFilter(owner=user, project=project), {"query": ""} | values)


def edit_filter(user: User, saved: SavedFilter, **values: Any) -> SavedFilter:
    with _kept(user, saved) as (saved, roles):
        changed = {name for name in values if values[name] != getattr(saved, name, None)}
        if saved.owner != user and changed - {"name"}:
            raise Forbidden("You can rename or delete this filter. Only its owner can do more.")
        return _save(user, roles, saved, {name: values[name] for name in changed})


def delete_filter(user: User, saved: SavedFilter) -> None:
    with _kept(user, saved) as (saved, _):
        saved.delete()


def remember_columns(user: User, project: Project | None, names: list[str]) -> str:
    """With no names, the usual columns return. Gives them as an address holds them."""
    layout = Layout({"columns": ",".join(names)}, project)
    if layout.faults:
        raise ValidationError({"columns": layout.faults})
    with _locked(user, project):
        ChosenColumns.objects.filter(owner=user, project=project).delete()
        if chosen := ",".join(layout.chosen):
            ChosenColumns.objects.create(owner=user, project=project, names=chosen)
    return chosen


def require_keeper(user: User, roles: Roles, saved: SavedFilter) -> None:
    if saved.owner_id != user.pk and not (saved.shared and roles & ADMINS):
        raise Forbidden("Only its owner or a project administrator can change a shared filter.")


def clean_query(user: User, project: Project | None, query: str) -> str:
    """Written afresh from the filters and layout that it gives, so that it can be nothing else."""
    if len(query) > LONGEST_QUERY_STRING:
        raise ValidationError({"query": f"Use at most {LONGEST_QUERY_STRING:,} characters."})
    given = dict(parse_qsl(query.removeprefix("?"), keep_blank_values=True))
    given.pop("page", None)
    layout = Layout({name: given.pop(name, "") for name in PARAMETERS}, project)
    data = QueryDict(mutable=True)
    data.update(given)
    asker = SimpleNamespace(user=user, project=project)
    found = ProblemFilter(data, Problem.objects.none(), request=asker)
    faults = [f"The list has no filter “{name}”." for name in given if name not in found.filters]
    faults = faults or [f"{name}: {' '.join(errors)}" for name, errors in found.errors.items()]
    faults += layout.faults
    if faults or not (found.given or layout.given):
        raise ValidationError({"query": faults or "Choose at least one filter to save."})
    return urlencode(found.given | layout.given)


@contextmanager
def _locked(user: User, project: Project | None) -> Iterator[Roles]:
    if project:
        with writing(user, project) as roles:
            yield roles
    else:
        with transaction.atomic():
            journal.lock(SITE_CHAIN)
            yield frozenset()


@contextmanager
def _kept(user: User, saved: SavedFilter) -> Iterator[tuple[SavedFilter, Roles]]:
    with _locked(user, saved.project) as roles:
        saved = get_object_or_404(SavedFilter.objects.visible_to(user), pk=saved.pk)
        require_keeper(user, roles, saved)
        yield saved, roles


def _save(user: User, roles: Roles, saved: SavedFilter, values: dict[str, Any]) -> SavedFilter:
    if values.get("shared") and not saved.project:
        raise ValidationError({"shared": "Only a filter of one project’s list can be shared."})
    if values.get("shared") and not roles & CONTRIBUTORS:
        raise Forbidden(f"Sharing a filter needs {needed_in_words(CONTRIBUTORS)} on the project.")
    assign(saved, values, SavedFilter.FIELDS)
    saved.name = " ".join(saved.name.split())
    if "query" in values:
        saved.query = clean_query(user, saved.project, saved.query)
    validate(saved, saved.project_id)
    _require_free_name(saved)
    saved.save()
    return saved


def _require_free_name(saved: SavedFilter) -> None:
    beside = Q(owner=saved.owner) | Q(shared=True) if saved.shared else Q(owner=saved.owner)
    others = SavedFilter.objects.filter(beside, project=saved.project).exclude(pk=saved.pk)
    if saved.name.casefold() in {other.name.casefold() for other in others}:
        raise ValidationError({"name": "A filter of this list has that name already."})
