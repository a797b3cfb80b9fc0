"""Lots, and the quantities installed from them. A lot has a row for each place."""

from collections import defaultdict
from collections.abc import Hashable

from django.db.models import Sum

from praca.common.models import caseless
from praca.exchange.errors import Faults, quoted
from praca.hardware.models import Installation, Lot
from praca.hardware.services import BUILDERS, add_lots
from praca.hardware.structure import among
from praca.imports.fields import Field, of_model
from praca.imports.kind import PREVIEWED, Plan, Progress, counted, in_batches, some
from praca.imports.kinds import placing
from praca.imports.kinds.listed import Listed, Values, previewed
from praca.imports.kinds.report_fields import item_link
from praca.imports.models import Import
from praca.imports.sheet import Sheet

_INSTALLED = "installed_quantity"
_DETAILS = ("supplier", "date_code", "quantity", "notes")


def _at_least_one(quantity: int) -> int:
    if quantity < 1:
        raise ValueError("Install at least 1.")
    return int(of_model(Installation, "quantity").read(quantity))


class Lots(Listed):
    noun, named_by, roles = "lot", "code", BUILDERS

    def fields(self) -> list[Field]:
        item, installed = item_link(self.project), ("quantity installed", "qty installed")
        return [
            of_model(Lot, "code", "lot", "lot number", "batch", required=True, form="identifier"),
            of_model(Lot, "item", "item key", "part number", "part", required=True, **item),
            of_model(Lot, "supplier", "vendor", "manufacturer"),
            of_model(Lot, "date_code", form="identifier"),
            of_model(Lot, "quantity", "qty", "received"),
            of_model(Lot, "notes", "note", "comment", "comments"),
            *placing.place_fields(),
            Field(_INSTALLED, "Quantity installed", installed, form="count", read=_at_least_one),
        ]

    def prepare(self, sheet: Sheet) -> list[str]:
        return placing.leave_unread_without_parent(sheet, (*placing.PLACE, _INSTALLED))

    def name_of(self, values: Values) -> Hashable:
        return values["item"].pk, caseless(values["code"])

    def plan(self, sheet: Sheet, faults: Faults) -> Plan:
        rows, notes = self.rows(sheet, faults), list[str]()
        lots = self._lots(rows, sheet, faults, notes)
        first_lines = {id(lot): line for line, lot in reversed(lots.items()) if not lot.pk}
        new_lots = [lots[line] for line in sorted(first_lines.values())]
        new = self._installations(rows, lots, sheet, faults, notes)
        notes += placing.outside_tree_note(self.project, new) + _overdrawn_note(list(new.values()))
        if labels := sheet.kept_labels():
            notes.append(f"Columns that are left out: {some(labels, 40)}.")

        def write(record: Import, progress: Progress) -> list[str]:
            for batch in in_batches(new_lots, progress):
                add_lots(self.user, self.project, batch)
            for line, row in new.items():
                row.lot = lots[line]  # It has an id only now.
            placing.install_all(self.user, self.project, list(new.values()), progress)
            return []

        lines = sorted({*first_lines.values(), *new})
        preview = [previewed(sheet, line, rows[line]) for line in lines[:PREVIEWED]]
        what = counted(len(new_lots), "lot")
        what += f" and {counted(len(new), 'installation')}" if new else ""
        what += f" into {self.project}"
        return Plan(len(lines), len(rows) - len(lines), what, write, preview, notes)

    def _lots(
        self, rows: dict[int, Values], sheet: Sheet, faults: Faults, notes: list[str]
    ) -> dict[int, Lot]:
        """By line. The rows of one lot share one record, which is unsaved if the lot is new."""
        known: dict[Hashable, Lot] = {
            (lot.item_id, caseless(lot.code)): lot
            for lot in self.project.lots.select_related("item")
        }
        lots, given_on, differing = {}, dict[Hashable, int](), {}
        for line, values in rows.items():
            name = self.name_of(values)
            if name not in known:
                known[name] = Lot(project=self.project, item=values["item"], code=values["code"])
            lots[line] = lot = known[name]
            for field in (each for each in _DETAILS if each in values):
                first = given_on.setdefault((name, field), line)
                if rows[first][field] != values[field]:
                    cause = f"line {first} gives {quoted(str(rows[first][field]))} for this lot."
                    faults.add(line, cause, column=sheet.name_of(field))
                elif not lot.pk:
                    setattr(lot, field, values[field])
                elif getattr(lot, field) != values[field]:
                    differing[name] = lot
        if differing:
            names = some(list(differing.values()))
            notes.append(f"Here already with other values, and left unchanged: {names}.")
        return lots

    def _installations(
        self,
        rows: dict[int, Values],
        lots: dict[int, Lot],
        sheet: Sheet,
        faults: Faults,
        notes: list[str],
    ) -> dict[int, Installation]:
        """By line, those that are not recorded yet."""
        placed = {
            line: values
            for line, values in rows.items()
            if placing.is_placed(line, values, sheet, faults, "installed_on", _INSTALLED)
        }
        if not placed:
            return {}
        known = placing.KnownUnits(self.project, sheet.fields["item"].read)
        parents = known.parents(placed, sheet, faults)
        stored = defaultdict(list)
        in_parents = among("parent", {unit.pk for unit in parents.values()})
        for old in Installation.objects.standing().filter(in_parents).exclude(lot=None):
            stored[old.lot_id, old.parent_id, caseless(old.position)].append(old)
        new, first_on, differing = {}, dict[Hashable, int](), []
        for line, parent in parents.items():
            values, lot = placed[line], lots[line]
            date, quantity = values["installed_on"], values[_INSTALLED]
            position = values.get("position", "")
            place = (parent.pk, caseless(position))
            there = stored[lot.pk, *place]
            if (first := first_on.setdefault((self.name_of(values), *place, date), line)) != line:
                cause = f"line {first} puts this lot there on that day too. Add them up in one row."
                faults.add(line, cause, column=sheet.name_of("installed_in"))
            elif not (same := [old.quantity for old in there if old.date == date]):
                own = {"lot": lot, "quantity": quantity, "position": position, "date": date}
                new[line] = Installation(project=self.project, parent=parent, **own)
            elif quantity not in same:
                differing.append(line)
        if differing:
            what = "Installed there that day already in another quantity, and left unchanged"
            notes.append(f"{what}, on these lines: {some(differing)}.")
        return new


def _overdrawn_note(rows: list[Installation]) -> list[str]:
    lots = {str(row.lot): row.lot for row in rows if row.lot and row.lot.quantity is not None}
    saved = among("lot", [lot.pk for lot in lots.values() if lot.pk])
    in_place = Installation.objects.standing().filter(saved, removed_on=None).order_by()
    before = dict(in_place.values_list("lot").annotate(Sum("quantity")))
    added: dict[str, int] = defaultdict(int)
    for row in rows:
        added[str(row.lot)] += row.quantity
    over = [n for n, lot in lots.items() if before.get(lot.pk, 0) + added[n] > (lot.quantity or 0)]
    return [f"More are installed than were received, from: {some(over)}."] if over else []
