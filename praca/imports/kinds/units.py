"""Units, and what each is installed in."""

from collections import defaultdict
from collections.abc import Hashable

from praca.common.models import caseless
from praca.exchange.errors import Faults
from praca.hardware.models import Installation
from praca.hardware.rules import objections, period_of
from praca.hardware.structure import among
from praca.imports.fields import Field, cause_of, of_model
from praca.imports.kind import PREVIEWED, Plan, Progress, counted, some
from praca.imports.kinds import placing
from praca.imports.kinds.listed import Listed, Values, previewed
from praca.imports.kinds.report_fields import item_link
from praca.imports.models import Import
from praca.imports.sheet import Sheet
from praca.projects.models import Unit
from praca.projects.roles import TREE_EDITORS
from praca.projects.services import UNIT_FIELDS, create_units


class Units(Listed):
    noun, named_by, roles = "unit", "serial", TREE_EDITORS

    def fields(self) -> list[Field]:
        return [
            of_model(Unit, "serial", "serial no", "sn", "unit", required=True, form="identifier"),
            of_model(Unit, "item", "item key", "part number", "part", **item_link(self.project)),
            of_model(Unit, "lot", "batch", "lot number", form="identifier"),
            of_model(Unit, "notes", "note", "comment", "comments"),
            of_model(Unit, "revision", "rev", form="identifier"),
            *placing.place_fields(),
        ]

    def prepare(self, sheet: Sheet) -> list[str]:
        return placing.leave_unread_without_parent(sheet, placing.PLACE)

    def rows(self, sheet: Sheet, faults: Faults) -> dict[int, Values]:
        root: Values = {"item": self.project.root_item}
        self._rows = {line: root | values for line, values in super().rows(sheet, faults).items()}
        return self._rows

    def name_of(self, values: Values) -> Hashable:
        return values["item"].pk, caseless(values["serial"])

    def existing(self) -> dict[Hashable, Values]:
        units = self.project.units.order_by().values("item_id", *UNIT_FIELDS)
        return {(unit["item_id"], caseless(unit["serial"])): unit for unit in units}

    def add_many(self, rows: list[Values]) -> None:
        own = [{name: row[name] for name in row.keys() - placing.PLACE} for row in rows]
        for row, unit in zip(own, create_units(self.user, self.project, own), strict=True):
            self._created[self.name_of(row)] = unit

    def plan(self, sheet: Sheet, faults: Faults) -> Plan:
        self._created: dict[Hashable, Unit] = {}
        plan = super().plan(sheet, faults)
        placed = {
            line: values
            for line, values in self._rows.items()
            if placing.is_placed(line, values, sheet, faults, "installed_on")
        }
        if placed and (new := self._installations(placed, sheet, faults, plan.notes)):
            self._add_to(plan, new, sheet)
        return plan

    def _installations(
        self, placed: dict[int, Values], sheet: Sheet, faults: Faults, notes: list[str]
    ) -> dict[int, Installation]:
        """By line, those that are not recorded yet."""
        known = placing.KnownUnits(self.project, sheet.fields["item"].read)
        ids = {line: known.id_of(row["item"], row["serial"]) for line, row in self._rows.items()}
        units, parents = known.read(ids.values()), known.parents(placed, sheet, faults)
        stored = defaultdict(list)
        for old in Installation.objects.standing().filter(among("unit", units)):
            stored[old.unit_id, old.parent_id].append(old)
        new, differing = {}, []
        for line, parent in parents.items():
            date, position = placed[line]["installed_on"], placed[line].get("position", "")
            place = {"parent": parent, "date": date, "position": position}
            row = Installation(project=self.project, unit=units[ids[line]], **place)
            same = [
                old
                for old in stored[ids[line], parent.pk]
                if old.date == date or period_of(old).overlaps(period_of(row))
            ]
            if not same:
                new[line] = row
            elif not any(old.date == date and position in ("", old.position) for old in same):
                differing.append(row.unit)
        lines = list(new)
        for number, objection in objections(list(new.values())):
            faults.add(lines[number], cause_of(objection), column=sheet.name_of("installed_in"))
        if differing:
            what = "Installed there already with another date or position, and left unchanged"
            notes.append(f"{what}: {some(differing)}.")
        notes += placing.outside_tree_note(self.project, new)
        return new

    def _add_to(self, plan: Plan, new: dict[int, Installation], sheet: Sheet) -> None:
        write_units = plan.write

        def saved(unit: Unit) -> Unit:
            return unit if unit.pk > 0 else self._created[unit.item_id, caseless(unit.serial)]

        def write(record: Import, progress: Progress) -> list[str]:
            write_units(record, progress)
            for row in new.values():
                row.parent, row.unit = saved(row.parent), row.unit and saved(row.unit)
            placing.install_all(self.user, self.project, list(new.values()), progress)
            return []

        of_old_units = [line for line, row in new.items() if (row.unit_id or 0) > 0]
        both = f"{counted(plan.added, 'unit')} and {counted(len(new), 'installation')}"
        plan.what, plan.write = f"{both} into {self.project}", write
        plan.added, plan.skipped = plan.added + len(of_old_units), plan.skipped - len(of_old_units)
        more = of_old_units[: PREVIEWED - len(plan.preview)]
        plan.preview += [previewed(sheet, line, self._rows[line]) for line in more]
