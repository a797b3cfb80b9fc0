"""What a status is about: a whole project, a subtree, or one unit."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.db.models.functions import Lower

from growth.models import Campaign, Placement, Run
from growth.status.vehicle import Vehicle
from praca.hardware.structure import Contents, among
from praca.problems.choices import OPEN_STATES, ReportState
from praca.problems.failures import CALLED_A_FAILURE, IS_FAULT
from praca.problems.models import DefectivePart, Dissent, Problem, Verification
from praca.projects.models import Item, Project, Unit
from praca.projects.selectors import find_unit, walk_tree
from praca.tracing.matching import equal

_LONGEST_NAME = 200


@dataclass(frozen=True)
class Scope:
    project: Project
    item: Item | None = None
    unit: Unit | None = None

    @classmethod
    def of(cls, project: Project, item: Item | None = None, unit: Unit | None = None) -> "Scope":
        """The root's subtree is the whole project, and shares its issued reports."""
        if item and unit:
            raise ValidationError({"unit": "Choose an item or a unit, not both."})
        return cls(project, item if item and item.parent_id else None, unit)

    @classmethod
    def named(cls, project: Project, query: Mapping[str, Any]) -> "Scope":
        """The scope that the `item` or `unit` query parameter names."""
        key, serial = (query.get(name, "").strip() for name in ("item", "unit"))
        for name, value in (("item", key), ("unit", serial)):
            if "\0" in value or len(value) > _LONGEST_NAME:
                raise ValidationError({name: f"This is not the name of any {name}."})
        item = project.items.filter(key__iexact=key).first() if key else None
        if key and not item:
            raise ValidationError({"item": f"{project} has no item “{key}”."})
        return cls.of(project, item, find_unit(project, serial) if serial else None)

    def __str__(self) -> str:
        if self.unit:
            return f"Unit {self.unit.serial} of {self.unit.item.name}"
        return f"{self.item.name}, with its parts" if self.item else "The whole project"

    @property
    def links(self) -> dict[str, Any]:
        return {"project": self.project, "item": self.item, "unit": self.unit}

    @property
    def names(self) -> dict[str, str]:
        if self.unit:
            return {"unit": str(self.unit)}
        return {"item": self.item.key} if self.item else {}

    @property
    def query(self) -> str:
        return f"?{urlencode(self.names)}" if self.names else ""

    @property
    def top(self) -> Item | None:
        return self.unit.item if self.unit else self.item

    @cached_property
    def contents(self) -> Contents | None:
        """What its unit holds today, which may be nothing."""
        return Contents(self.unit) if self.unit else None

    @cached_property
    def vehicle(self) -> Vehicle | None:
        return Vehicle(self.contents) if self.contents else None

    @property
    def unknown_items(self) -> set[int]:
        if self.vehicle:
            return self.vehicle.unknown_items
        return set(self.items[1:]) if self.unit else set()

    @cached_property
    def items(self) -> list[int]:
        if self.vehicle:
            return self.vehicle.items
        top = self.top or self.project.root_item
        return [top.pk, *(item.pk for _, item in walk_tree(self.project, top.pk))]

    @cached_property
    def _campaigns_within(self) -> set[int]:
        """The ids of the campaigns of the scope's items, and of all that roll up into them."""
        rows, items = list(in_use(self.project).values_list("pk", "item", "parent")), self.items
        found = {pk for pk, item, _ in rows if item in items}
        while more := {pk for pk, _, parent in rows if parent in found} - found:
            found |= more
        return found

    @cached_property
    def _campaigns_above(self) -> set[int]:
        """If the top item has no campaign, the nearest ones above: its failures count there."""
        rows = list(in_use(self.project).values_list("pk", "item"))
        followed = {item for _, item in rows}
        nearest = next((item for item in self._lineage if item in followed), 0)
        return {pk for pk, item in rows if item == nearest} - self._campaigns_within

    @property
    def campaigns_above(self) -> QuerySet[Campaign]:
        return self.project.campaigns.filter(pk__in=self._campaigns_above)

    @cached_property
    def _lineage(self) -> list[int]:
        return [item.pk for item in self.top.lineage()] if self.top else []

    @property
    def campaigns(self) -> QuerySet[Campaign]:
        """The scope's campaigns, and any other that counts one of its unfixed faults."""
        campaigns = in_use(self.project)
        if self.top is None:
            return campaigns
        faults = self.project.problems.filter(
            self.own_reports | self._related_reports, relevant=True
        )
        faults = faults.exclude(state=ReportState.VOID).filter(counted_in(campaigns))
        verified = Verification.objects.filter(problem__in=faults, withdrawn=False)
        unfixed = faults.exclude(pk__in=[each.problem_id for each in verified if each.is_fix])
        ids = self._campaigns_within | self._campaigns_above
        for rows in _sightings():
            ids |= set(rows.filter(problem__in=unfixed).values_list("campaign", flat=True))
        return campaigns.filter(pk__in=ids)

    @property
    def own_reports(self) -> Q:
        """A filter for the reports that the scope's trends count."""
        if self.vehicle:
            return Q(among("pk", self.vehicle.places))
        if not self.unit:
            return Q(item__in=self.items) if self.item else Q(project=self.project)
        failed = Run.objects.filter(unit=self.unit, void=False).exclude(problem=None)
        parts = DefectivePart.objects.filter(problem__project=self.project, removed=False)
        listed = parts.filter(equal("serial", self.unit.serial))
        named = Q(pk__in=failed.values("problem")) | Q(pk__in=listed.values("problem"))
        return named | Q(unit=self.unit, unit__isnull=False)

    @property
    def _related_reports(self) -> Q:
        """A filter for the reports of the scope's items, and those that name a unit of them."""
        if self.vehicle:
            return Q(among("pk", self.vehicle.of_its_items))
        units = Unit.objects.filter(item__in=self.items)
        failed = Run.objects.filter(unit__in=units, void=False).exclude(problem=None)
        parts = DefectivePart.objects.filter(problem__project=self.project, removed=False)
        listed = parts.alias(folded=Lower("serial")).filter(
            folded__in=units.values(folded=Lower("serial"))
        )
        named = Q(pk__in=failed.values("problem")) | Q(pk__in=listed.values("problem"))
        return named | Q(item__in=self.items) | Q(unit__item__in=self.items)

    @property
    def reports(self) -> QuerySet[Problem]:
        """The reports that can block the scope.

        A fault on one unit is assumed in its item's other units.
        """
        reports = self.project.problems.submitted()
        if self.top is None:
            return reports
        if self.vehicle:
            return reports.filter(among("pk", self._reports_of_vehicle))
        bearing = self._related_reports
        if self.unit:
            bearing &= ~_harmless_on_one_unit(self.unit.item_id)
        return reports.filter(self.own_reports | bearing | self._counted_reports)

    @property
    def _counted_reports(self) -> Q:
        # Until it is traced to another part, a failure of the whole may be this part's.
        untraced = Q(item__in=self._lineage, state__in=OPEN_STATES)
        return counted_in(self._campaigns_within) | untraced & counted_in(self._campaigns_above)

    @cached_property
    def _reports_of_vehicle(self) -> set[int]:
        assert self.vehicle
        reports = self.project.problems.order_by().values_list("pk", flat=True)
        of_its_items = {*self.vehicle.of_its_items, *reports.filter(self._counted_reports)}
        return self.vehicle.reports(reports.filter(among("pk", of_its_items), ~_over(self.project)))


def in_use(project: Project) -> QuerySet[Campaign]:
    """The project's campaigns that are not retired."""
    return project.campaigns.filter(retired=False)


def _sightings() -> tuple[QuerySet[Run], QuerySet[Placement]]:
    runs = Run.objects.filter(void=False).exclude(problem=None)
    return runs.order_by(), Placement.objects.filter(counted=True)


def counted_in(campaigns: Iterable[Campaign | int]) -> Q:
    runs, placed = (rows.filter(campaign__in=campaigns).values("problem") for rows in _sightings())
    return Q(pk__in=runs) | Q(pk__in=placed)


def sighted_in(campaigns: QuerySet[Campaign]) -> set[int]:
    """The ids of the reports that `counted_in` finds."""
    found = (rows.filter(campaign__in=campaigns) for rows in _sightings())
    return {pk for rows in found for pk in rows.values_list("problem", flat=True)}


def _over(project: Project) -> Q:
    """Closed here, leaving nothing that could block or be a caution."""
    closed = Q(state=ReportState.CLOSED, closed_elsewhere=False, red_flag=False)
    dissents = Dissent.objects.filter(answer="").values("problem")
    settled = ~Q(pk__in=dissents) & ~Q(pk__in=project.waivers.values("problem"))
    return closed & settled & (~(IS_FAULT | CALLED_A_FAILURE) | counted_in(in_use(project)))


def _harmless_on_one_unit(item_id: int) -> Q:
    """Reviewed as a harmless nonconformance of one unit, and disputed by nobody."""
    harmless = ~IS_FAULT & Q(red_flag=False)
    reviewed = ~Q(state__in=(ReportState.ANALYSIS, ReportState.REVIEW))
    disputed = Q(pk__in=Dissent.objects.filter(answer="").values("problem"))
    constraints = apps.get_model("status", "Constraint").objects.filter(lifted=False)
    disputed |= Q(pk__in=constraints.values("problem"))
    return Q(unit__item=item_id) & harmless & reviewed & ~disputed
