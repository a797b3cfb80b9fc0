from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.conf import settings
from django.db.models import Exists, OuterRef, QuerySet

from praca.accounts.models import User
from praca.discrepancies.models import Discrepancy
from praca.hardware.models import Lot
from praca.problems.models import CoveredUnit, DefectivePart, Problem, Waiver
from praca.projects.models import Item, Project, Unit


@dataclass(frozen=True)
class Scope:
    """The records that one person can trace through: in one project, or in all of theirs."""

    user: User
    project: Project | None = None

    @property
    def projects(self) -> QuerySet[Project]:
        visible = Project.objects.visible_to(self.user)
        return visible.filter(pk=self.project.pk) if self.project else visible

    def _within(self, model: Any) -> Any:
        rows = model.objects.visible_to(self.user)
        return rows.filter(project=self.project) if self.project else rows

    @property
    def reports(self) -> QuerySet[Problem]:
        reports = self._within(Problem).submitted().select_related("project", "item")
        return reports.order_by("-date_identified", "-id")

    @property
    def discrepancies(self) -> QuerySet[Discrepancy]:
        entries = self._within(Discrepancy).select_related("project", "item")
        return entries.order_by("-date_identified", "-id")

    @property
    def waivers(self) -> QuerySet[Waiver]:
        return self._within(Waiver).select_related("project").order_by("-id")

    @property
    def units(self) -> QuerySet[Unit]:
        units = self._within(Unit).select_related("project", "item")
        return units.order_by("project__key", "item__key", "serial")

    @property
    def lots(self) -> QuerySet[Lot]:
        lots = self._within(Lot).select_related("project", "item")
        return lots.order_by("project__key", "item__key", "code")

    @property
    def items(self) -> QuerySet[Item]:
        return self._within(Item)

    @property
    def parts(self) -> QuerySet[DefectivePart]:
        # With a join, SQLite would go through every report to reach the parts.
        reported = Exists(self.reports.filter(pk=OuterRef("problem")))
        return DefectivePart.objects.filter(reported, removed=False)

    @property
    def cover(self) -> QuerySet[CoveredUnit]:
        return CoveredUnit.objects.filter(waiver__project__in=self.projects, removed=False)

    @property
    def failed_runs(self) -> Any:
        return self._within(apps.get_model(settings.RUN_MODEL)).filter(outcome="fail", void=False)
