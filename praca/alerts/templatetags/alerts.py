from typing import Any

from django import template

from praca.accounts.models import User
from praca.alerts.matching.in_unit import matches_in
from praca.alerts.models import Alert
from praca.alerts.standing import answers_to
from praca.hardware.structure import Contents
from praca.projects.models import Unit

register = template.Library()

MOST_FOUND = 10


@register.simple_tag
def alerts_on(unit: Unit) -> list[dict[str, Any]]:
    """The alerts that match the unit or what it may hold, each with its weightiest match."""
    if not (alerts := list(unit.project.alerts.all())):
        return []
    contents, answers = Contents(unit), answers_to(alerts)
    found, rows = matches_in(contents, alerts), []
    for alert in alerts:
        answer = answers[alert.pk]
        if found[alert.pk] and not answer.withdrawn:
            uncovered = [each for each in found[alert.pk] if answer.uncovered([each.match])]
            first = (uncovered or found[alert.pk])[0]
            rows.append(
                {
                    "alert": alert,
                    "placed": first,
                    "path": first.path_in(contents),
                    "more": sum(each.recorded for each in found[alert.pk]) - first.recorded,
                    "response": None if uncovered else answer.response,
                }
            )
    return rows


@register.simple_tag
def alerts_holding(user: User, words: str, project_key: str) -> list[Alert]:
    alerts = (
        Alert.objects.visible_to(user).holding(words.replace('"', " ")).select_related("project")
    )
    return list((alerts.filter(project__key=project_key) if project_key else alerts)[:MOST_FOUND])
