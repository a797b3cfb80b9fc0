"""An alert that waits for its response is not answered by editing the hardware."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.dispatch import receiver

from praca.accounts.models import User
from praca.alerts.standing import Coverage, as_signed, in_words, standings
from praca.common.errors import Forbidden
from praca.projects.models import Project
from praca.projects.roles import ASSURANCE
from praca.projects.signals import hardware_editing

_MATCHED_ON = {"part_number", "item", "lot", "code", "supplier", "date_code"}


@receiver(hardware_editing)
def check_matches(record: Any, values: dict[str, Any], actor: User, **kwargs: Any) -> Any:
    """Filling in a blank is how a possible match is settled, so anyone may."""
    replaced = any(getattr(record, name) for name in _MATCHED_ON & values.keys())
    if replaced and not ASSURANCE & record.project.roles_of(actor):
        return _keeping_matches(record.project)
    return None


@contextmanager
def _keeping_matches(project: Project) -> Iterator[None]:
    before = [each for each in standings(project.alerts.all()) if each.uncovered]
    yield
    for was, now in zip(before, standings(each.alert for each in before), strict=True):
        if lost := Coverage(as_signed(now.matches)).beyond(was.uncovered):
            raise Forbidden(
                f"Alert {was.alert} matches {in_words(lost)}, and this would clear or cast doubt "
                "on that. S&MA must respond to the alert first."
            )
