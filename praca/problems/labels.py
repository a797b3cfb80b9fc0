"""A team's own labels for states, roles and fields. They change only what is shown."""

from typing import Any

from asgiref.local import Local
from django.core.signals import request_finished, request_started
from django.db.models import QuerySet
from django.dispatch import receiver

from praca.common.orm.prepared import prepared
from praca.problems.choices import ReportState
from praca.problems.models.terms import Terminology
from praca.projects.roles import Role

_request = Local()


@receiver(request_started)
def _start_remembering(**kwargs: Any) -> None:
    _request.labels = None
    _request.running = True


@receiver(request_finished)
def _stop_remembering(**kwargs: Any) -> None:
    _request.running = False


@prepared
def _with_labels() -> QuerySet[Terminology]:
    return Terminology.objects.exclude(labels={})


def labels_of(project_id: int | None) -> dict[str, str]:
    """A request reads those of all projects once, since a list can hold reports of many."""
    known: dict[Any, dict[str, str]] | None
    known = _request.labels if getattr(_request, "running", False) else None
    if known is None:
        known = _request.labels = {each.project_id: each.labels for each in _with_labels()}
    return known.get(project_id, {})


def state_label(project_id: int | None, state: str) -> str:
    return state_label_among(labels_of(project_id), state)


def state_label_among(labels: dict[str, str], state: str) -> str:
    return labels.get(f"state.{state}") or str(ReportState(state).label)


def role_label(project_id: int | None, role: str) -> str:
    """With the built-in name too, which messages and the manual use."""
    usual = str(Role(role).label)
    own = labels_of(project_id).get(f"role.{role}")
    return f"{own} ({usual})" if own else usual


def role_labels(project_id: int | None) -> dict[str, str]:
    """Of the roles that the project has renamed."""
    own = labels_of(project_id)
    return {role: role_label(project_id, role) for role in Role.values if f"role.{role}" in own}


def field_label(project_id: int | None, name: str, usual: str) -> str:
    return labels_of(project_id).get(f"field.{name}") or usual
