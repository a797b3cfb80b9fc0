from typing import Any

from django.core.exceptions import ValidationError
from django.dispatch import receiver

from praca.accounts.models import User
from praca.problems.choices import ReportState
from praca.problems.models import Problem, Waiver
from praca.problems.permissions import ReportPermissions
from praca.problems.services.editing import edit
from praca.projects.models import Item, Unit
from praca.projects.signals import signed_mentions_of_unit, unit_moved


@receiver(signed_mentions_of_unit)
def locked_report_or_waiver(unit: Unit, **kwargs: Any) -> Problem | Waiver | None:
    report = unit.problems.exclude(
        state__in=(ReportState.DRAFT, ReportState.ANALYSIS), relevant=True
    ).first()
    covering = Waiver.objects.filter(covered__unit=unit, covered__removed=False)
    return report or next((w for w in covering if w.signatures.standing().exists()), None)


@receiver(unit_moved)
def move_reports(unit: Unit, old_item: Item, actor: User, reason: str, **kwargs: Any) -> None:
    roles = unit.project.roles_of(actor)
    for problem in unit.problems.submitted().filter(item=old_item):
        if not ReportPermissions(problem, actor, roles).may("edit_filing"):
            message = f"{problem} would move with this unit, and only an engineer can edit it."
            raise ValidationError({"item": message})
        edit(actor, problem, problem.version, reason=reason, item=unit.item)
