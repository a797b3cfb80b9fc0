"""What the product tree, units and defect codes share: each row is known by its name."""

from collections.abc import Hashable
from typing import Any, ClassVar

from praca.exchange.errors import Faults
from praca.imports.kind import (
    EVERYDAY_ACTIONS,
    PREVIEWED,
    ImportKind,
    Plan,
    Progress,
    counted,
    in_batches,
    kept_note,
    some,
)
from praca.imports.models import Import
from praca.imports.sheet import Sheet

Values = dict[str, Any]


def previewed(sheet: Sheet, line: int, values: Values) -> dict[str, str]:
    shown = {
        name: {True: "Yes", False: "No"}[v] for name, v in values.items() if isinstance(v, bool)
    }
    cells = {f.label: str((values | shown).get(f.name, "")) for f in sheet.fields.values()}
    return {"Line": str(line)} | cells


class Listed(ImportKind):
    noun: ClassVar[str]
    named_by: ClassVar[str]
    most_rows = 20_000
    unaffected_by = EVERYDAY_ACTIONS

    def rows(self, sheet: Sheet, faults: Faults) -> dict[int, Values]:
        """By line, in the order in which to add them. Incomplete ones are left out."""
        read = {name: sheet.values(name, faults) for name in sheet.fields}
        needed = {name for name, field in sheet.fields.items() if field.required}
        rows = {n: {name: by[n] for name, by in read.items() if n in by} for n in sheet.rows}
        return {line: values for line, values in rows.items() if needed <= values.keys()}

    def name_of(self, values: Values) -> Hashable:
        return str(values[self.named_by]).casefold()

    def existing(self) -> dict[Hashable, Values]:
        raise NotImplementedError

    def add(self, values: Values) -> None:
        raise NotImplementedError

    def add_many(self, rows: list[Values]) -> None:
        """A kind has either this or `add`."""
        for values in rows:
            self.add(values)

    def plan(self, sheet: Sheet, faults: Faults) -> Plan:
        rows, existing, new, differing = self.rows(sheet, faults), self.existing(), [], []
        first_on: dict[Hashable, int] = {}
        for line, values in rows.items():
            name = self.name_of(values)
            if (first := first_on.setdefault(name, line)) != line:
                cause = f"line {first} has this {self.noun} too. Each can be listed once."
                faults.add(line, cause, column=sheet.name_of(self.named_by))
            elif name not in existing:
                new.append(line)
            elif any(existing[name].get(field, value) != value for field, value in values.items()):
                differing.append(values[self.named_by])

        def write(record: Import, progress: Progress) -> list[str]:
            for lines in in_batches(new, progress):
                self.add_many([rows[n] | {"imported_columns": sheet.kept(n)} for n in lines])
            return []

        notes = kept_note(self.noun, sheet.kept_labels())
        if differing:
            notes.append(f"Here already with other values, and left unchanged: {some(differing)}.")
        preview = [previewed(sheet, n, rows[n]) for n in new[:PREVIEWED]]
        what = f"{counted(len(new), self.noun)} into {self.project}"
        return Plan(len(new), len(rows) - len(new), what, write, preview, notes)
