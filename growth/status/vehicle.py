"""Which reports bear on a unit that has others built into it.

What is not recorded is never taken as clean: an item's reports count unless the records place
them on other hardware.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from django.apps import apps
from django.db.models import Exists, OuterRef, Q, QuerySet

from growth.models import Run
from praca.articles.listed import ListedArticles
from praca.articles.models import ArticleLine, ArticleLineQuerySet
from praca.articles.readiness import open_lines_on
from praca.common.search_keys import SearchKey, search_key
from praca.common.types import Json
from praca.hardware.models import Lot
from praca.hardware.structure import Contents, Part, among
from praca.problems.choices import OPEN_STATES, ArticleType, ReportKind
from praca.problems.failures import CALLED_A_FAILURE, IS_FAULT
from praca.problems.models import DefectivePart, Dissent, Problem
from praca.projects.models import Unit
from praca.projects.tree import Tree

# By a report's id, the part that it names. None is the vehicle itself.
Places = dict[int, Part | None]


class Vehicle:
    def __init__(self, contents: Contents) -> None:
        self.contents, self.unit, self.project = contents, contents.unit, contents.unit.project
        self.tree = Tree(self.project)

    @cached_property
    def _ground_equipment(self) -> dict[int, str]:
        return dict(self.project.items.filter(ground_equipment=True).values_list("pk", "name"))

    def _built_into(self, item: int) -> list[int]:
        return [pk for pk in self.tree.children[item] if pk not in self._ground_equipment]

    @cached_property
    def items(self) -> list[int]:
        """Its own item, those of its parts, and all that the tree lists under any of them."""
        found = list(dict.fromkeys([self.unit.item_id, *self._first_of_item]))
        known = set(found)
        for item in found:
            more = [pk for pk in self._built_into(item) if pk not in known]
            found += more
            known.update(more)
        return found

    @cached_property
    def _first_of_item(self) -> dict[int, Part]:
        return {part.item_id: part for _, part in reversed(list(self.contents.walk()))}

    @cached_property
    def _tracked(self) -> set[int]:
        """The items that have units or lots, so that an installation is expected of them."""
        items = self.project.items.order_by()
        has = [Exists(rows.filter(item=OuterRef("pk"))) for rows in (Unit.objects, Lot.objects)]
        return set(items.filter(has[0] | has[1]).values_list("pk", flat=True))

    @cached_property
    def missing(self) -> list[tuple[int, Part | None]]:
        """Each item that a unit lacks, with that unit. What is under such an item is not listed."""
        contents, inside = self.contents, defaultdict[int, set[int]](set)
        for part in contents.parts:
            at: Part | None = part
            while at and part.item_id not in inside[at.parent_id]:
                inside[at.parent_id].add(part.item_id)
                at = contents.units.get(at.parent_id)
        wholes = [
            (self.unit.pk, self.unit.item_id, None),
            *((pk, part.item_id, part) for pk, part in contents.units.items()),
        ]
        return [
            (item, part)
            for pk, whole, part in wholes
            for item in self._expected_in(whole)
            if item not in inside[pk]
        ]

    def _expected_in(self, whole: int) -> Iterator[int]:
        waiting = self._built_into(whole)
        for item in waiting:
            if item in self._tracked:
                yield item
            else:
                waiting += self._built_into(item)

    @cached_property
    def unknown_items(self) -> set[int]:
        """The missing items and their parts. Any article of these may be in it."""
        found = list({item for item, _ in self.missing})
        for item in found:
            found += self._built_into(item)
        return set(found)

    @cached_property
    def on_its_units(self) -> Places:
        """The reports that name a unit in it: as theirs, as a defective part, or in a run."""
        contents, found = self.contents, Places()
        held = among("unit", contents.unit_ids)
        runs = Run.objects.filter(held, void=False).exclude(problem=None)
        for pk, unit in (
            *runs.order_by().values_list("problem", "unit"),
            *self.project.problems.filter(held).order_by().values_list("pk", "unit"),
        ):
            found[pk] = contents.units.get(unit)
        by_serial = defaultdict[str, list[Part]](list)
        for part in contents.units.values():
            by_serial[search_key(part.serial or "")].append(part)
        own = search_key(self.unit.serial)
        for pk, item, number, serial, _ in self._defective_parts:
            if (key := search_key(serial)) == own:
                found.setdefault(pk, None)
            if key in by_serial and (alike := self._alike(by_serial[key], item, number)):
                found[pk] = alike[0]
        return found

    @cached_property
    def on_its_lots(self) -> Places:
        """The reports that name the lot of a part, unless their lines speak for that part."""
        by_code = defaultdict[str, list[Part]](list)
        for part in self.contents.parts:
            if part.lot_code:
                by_code[search_key(part.lot_code)].append(part)
        filed = self.project.problems.exclude(lot_affected="").order_by()
        named = [
            *(
                (pk, item, "", lot, quantity)
                for pk, item, lot, quantity in filed.values_list(
                    "pk", "item", "lot_affected", "quantity_affected"
                )
            ),
            *((pk, item, number, lot, None) for pk, item, number, _, lot in self._defective_parts),
        ]
        found = [
            (pk, part, quantity)
            for pk, item, number, code, quantity in named
            if (parts := by_code.get(search_key(code)))
            for part in self._alike(parts, item, number)
        ]
        listed = ListedArticles({pk for pk, _, _ in found})
        return {pk: part for pk, part, quantity in found if not listed.cover(pk, part, quantity)}

    @cached_property
    def on_its_articles(self) -> Places:
        """The reports that have an unfinished or held line on something in it."""
        return {line.problem_id: part for line, part in open_lines_on(self.contents)}

    @property
    def _lines(self) -> ArticleLineQuerySet:
        return ArticleLine.objects.standing().filter(problem__project=self.project).order_by()

    @cached_property
    def _defective_parts(self) -> list[tuple[int, int, str, str, str]]:
        parts = DefectivePart.objects.filter(problem__project=self.project, removed=False)
        columns = ("problem", "problem__item", "part_number", "serial", "lot")
        return list(parts.exclude(serial="", lot="").order_by().values_list(*columns))

    def _alike(self, parts: list[Part], item: int, part_number: str) -> list[Part]:
        """Many items have a serial number 1, so the item or the part number must agree too."""
        return [
            part
            for part in parts
            if self.tree.in_line(part.item_id, item)
            or (part_number and search_key(part_number) == search_key(part.part_number))
        ]

    @cached_property
    def places(self) -> Places:
        return self.on_its_lots | self.on_its_articles | self.on_its_units

    @cached_property
    def _constraints(self) -> Any:
        """Those on another unit's milestone say nothing of this one."""
        rows = apps.get_model("status", "Constraint").objects.filter(lifted=False)
        return rows.filter(Q(milestone__unit=None) | Q(milestone__unit=self.unit))

    @property
    def _disputed(self) -> Q:
        dissents = Dissent.objects.filter(answer="").values("problem")
        return Q(pk__in=dissents) | Q(pk__in=self._constraints.values("problem"))

    @property
    def on_other_hardware(self) -> Q:
        """A filter for the nonconformances that the records place outside it."""
        harmless = Q(kind=ReportKind.NONCONFORMANCE, seen_in_run=False, red_flag=False) & ~IS_FAULT
        lines, unknown = self._lines, self.unknown_items
        doubtful = lines.filter(Q(unit__item__in=unknown) | Q(lot__item__in=unknown))
        located = Q(unit__isnull=False) | Q(pk__in=lines.values("problem"))
        located &= ~Q(unit__item__in=unknown) & ~Q(pk__in=doubtful.values("problem"))
        located |= Q(article_type=ArticleType.GROUND_SUPPORT)
        return harmless & located & ~self._disputed

    @cached_property
    def exemptions(self) -> list[Any]:
        """Those in force. None holds for a report that names a unit in it, or is disputed."""
        rows = apps.get_model("status", "Exemption").objects.filter(unit=self.unit, withdrawn=False)
        rows = rows.exclude(problem__in=self.project.problems.filter(self._disputed))
        return [
            each
            for each in rows.select_related("problem")
            if each.is_current and not self.is_named_by(each.problem_id)
        ]

    def is_disputed(self, report: int) -> bool:
        return self.project.problems.filter(self._disputed, pk=report).exists()

    def is_named_by(self, report: int) -> bool:
        return report in self.on_its_units or report in self.on_its_articles

    @cached_property
    def of_its_items(self) -> set[int]:
        """The ids of the reports of its items, or that name any unit of them.

        A project can have 100,000, so those that are closed and cannot matter are not read.
        """
        project, items = self.project, set(self.items)
        may_matter = Q(state__in=OPEN_STATES) | IS_FAULT | CALLED_A_FAILURE | Q(red_flag=True)
        may_matter |= Q(pk__in=Dissent.objects.filter(answer="").values("problem"))
        may_matter |= Q(pk__in=project.waivers.values("problem"))
        rows = [*project.problems.filter(may_matter).order_by().values_list("pk", "item", "unit")]
        ids = {pk for pk, _, _ in rows}
        runs = Run.objects.filter(among("problem", ids), void=False).order_by()
        named = [*((pk, unit) for pk, _, unit in rows), *runs.values_list("problem", "unit")]
        listed = [(pk, serial) for pk, _, _, serial, _ in self._defective_parts if pk in ids]
        units = project.units.order_by().annotate(folded=SearchKey("serial"))
        by_id = units.filter(among("pk", {unit for _, unit in named if unit}))
        ours = {pk for pk, item in by_id.values_list("pk", "item") if item in items}
        by_serial = units.filter(folded__in={search_key(serial) for _, serial in listed if serial})
        serials = {text for text, item in by_serial.values_list("folded", "item") if item in items}
        return {
            *(pk for pk, item, _ in rows if item in items),
            *(pk for pk, unit in named if unit in ours),
            *(pk for pk, serial in listed if search_key(serial) in serials),
        }

    def reports(self, of_its_items: QuerySet[Problem, int]) -> set[int]:
        """The ids of all that bear on it, given those that bear on its items."""
        constraints = self._constraints.filter(milestone__unit=self.unit)
        found = {*self.places, *constraints.values_list("problem", flat=True)}
        found.update(of_its_items.exclude(self.on_other_hardware))
        return found - {each.problem_id for each in self.exemptions}

    def facts(self, reports: dict[int, tuple[str, int]]) -> Json:
        """`reports` gives the number and the item of each report that may block, by its id."""
        contents, names = self.contents, dict(self.project.items.values_list("pk", "name"))
        items = set(self.items)
        return {
            "units": len(contents.units),
            "from_lots": sum(part.quantity for part in contents.parts if part.lot_id),
            "missing": [
                {"item": names[item], "in": contents.path_to(part)} for item, part in self.missing
            ],
            "ground_equipment": [
                name
                for pk, name in self._ground_equipment.items()
                if pk not in items and self.tree.parents[pk] in items
            ],
            "exempt": [
                {"problem": each.problem.number, "title": each.problem.title, "reason": each.reason}
                for each in self.exemptions
            ],
            "paths": {number: self._path(pk, item) for pk, (number, item) in reports.items()},
        }

    def _path(self, report: int, item: int) -> Json:
        """`named` is false if the path leads only to a part of the same design, or near it."""
        if report in self.places:
            return {"path": self.contents.path_to(self.places[report]), "named": True}
        parts = (self._first_of_item.get(pk) for pk in self.tree.lineage(item))
        return {"path": self.contents.path_to(next(filter(None, parts), None)), "named": False}
