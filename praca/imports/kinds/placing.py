"""The columns that say where a unit, or a quantity from a lot, is installed."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any

from django.core.exceptions import ValidationError

from praca.accounts.models import User
from praca.common.errors import Refused
from praca.common.models import caseless
from praca.exchange.errors import Faults, TableError, quoted
from praca.hardware.models import Installation
from praca.hardware.rules import is_below
from praca.hardware.services import install_many
from praca.hardware.structure import among
from praca.imports.fields import Field, cause_of, of_model
from praca.imports.kind import Progress, in_batches, some
from praca.imports.kinds.listed import Values
from praca.imports.sheet import Sheet
from praca.projects.models import Item, Project, Unit
from praca.projects.tree import Tree

PLACE = ("installed_in", "installed_on", "position")


def place_fields() -> list[Field]:
    parent = ("parent serial", "parent serial number", "parent sn", "parent unit", "fitted to")
    date = of_model(Installation, "date")
    dated = ("install date", "installation date", "date installed")
    return [
        Field("installed_in", "Installed in", parent, form="identifier"),
        Field("installed_on", "Installed on", dated, form="date", read=date.read),
        of_model(Installation, "position", "reference designator", "ref des", form="identifier"),
    ]


def leave_unread_without_parent(sheet: Sheet, names: Iterable[str]) -> list[str]:
    """In a file that installs nothing, a column such as “Position” means something else."""
    if sheet.has("installed_in"):
        return []
    guessed = [name for name in names if name in sheet.places and name not in sheet.choices.columns]
    labels = [quoted(sheet.labels[sheet.places.pop(name)]) for name in guessed]
    why = "Nothing is installed, since no column says what each is installed in"
    return [f"{why}. Not read: {some(labels)}."] if labels else []


def is_placed(line: int, values: Values, sheet: Sheet, faults: Faults, *needed: str) -> bool:
    """Whether the row says where its part is. Half of that is a fault."""
    if "installed_in" not in values:
        # A default is meant for the rows that need it, so only a written cell is a fault.
        written = [name for name in (*needed, "position") if _is_written(sheet, name, line)]
        if written and not _is_written(sheet, "installed_in", line):
            cause = f"is blank, but the row has {quoted(sheet.name_of(written[0]))}. Give both."
            faults.add(line, cause, column=sheet.name_of("installed_in"))
        return False
    missing = [name for name in needed if name not in values]
    for name in missing:
        if not _is_written(sheet, name, line):
            label = quoted(sheet.fields[name].label)
            cause = f"is not given. A row that says what it is installed in needs {label} too."
            faults.add(line, cause, column=sheet.name_of(name))
    return not missing


def _is_written(sheet: Sheet, name: str, line: int) -> bool:
    return name in sheet.places and bool(sheet.rows[line][sheet.places[name]])


class KnownUnits:
    """The project's units, and any that a file adds, by serial number or ITEM/serial."""

    def __init__(self, project: Project, read_item: Callable[[str], Item]) -> None:
        self.project, self._read_item = project, read_item
        self._ids: dict[str, dict[int, int]] = defaultdict(dict)  # By serial, then by item.
        self._new: dict[int, Unit] = {}
        for pk, item, serial in project.units.order_by().values_list("pk", "item", "serial"):
            self._ids[caseless(serial)][item] = pk

    def id_of(self, item: Item, serial: str) -> int:
        """One that is not saved yet gets a negative id."""
        of_serial = self._ids[caseless(serial)]
        if item.pk not in of_serial:
            of_serial[item.pk] = pk = -1 - len(self._new)
            self._new[pk] = Unit(pk=pk, project=self.project, item=item, serial=serial)
        return of_serial[item.pk]

    def find(self, reference: str) -> int:
        key, _, serial = reference.partition("/")
        if of_serial := self._ids.get(caseless(serial)):
            with suppress(KeyError, ValueError):
                return of_serial[self._read_item(key).pk]
        ids = list(self._ids.get(caseless(reference), {}).values())
        if not ids:
            raise ValueError(f"{quoted(reference)} is no unit of this project or file.")
        if len(ids) > 1:
            names = " or ".join(sorted(map(str, self.read(ids[:5]).values())))
            raise ValueError(f"{quoted(reference)} could be {names}; say which.")
        return ids[0]

    def parents(self, rows: Mapping[int, Values], sheet: Sheet, faults: Faults) -> dict[int, Unit]:
        """By line."""
        ids = {}
        for line, values in rows.items():
            try:
                ids[line] = self.find(values["installed_in"])
            except ValueError as error:
                faults.add(line, str(error), column=sheet.name_of("installed_in"))
        units = self.read(ids.values())
        return {line: units[pk] for line, pk in ids.items()}

    def read(self, ids: Iterable[int]) -> dict[int, Unit]:
        ids = set(ids)
        stored = self.project.units.filter(among("pk", ids)).select_related("item").order_by()
        return {unit.pk: unit for unit in stored} | {pk: self._new[pk] for pk in ids if pk < 0}


def outside_tree_note(project: Project, rows: Mapping[int, Installation]) -> list[str]:
    tree = Tree(project)
    odd = [line for line, row in rows.items() if not is_below(tree, row)]
    what = "The part is not below its parent’s item in the product tree"
    return [f"{what}, on these lines: {some(odd)}."] if odd else []


def install_all(user: User, project: Project, rows: list[Any], progress: Progress) -> None:
    try:
        for batch in in_batches(rows, progress):
            install_many(user, project, batch)
    except (ValidationError, Refused) as error:  # Another app's objection, such as a hold.
        raise TableError(cause_of(error)) from error
