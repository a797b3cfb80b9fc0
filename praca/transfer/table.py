"""How one table of an export comes in.

An app's `AppConfig.transfer_tables` names a module with `TABLES`, in the order of writing,
`LEFT_OUT`, or both. A test fails on an exported table that is in neither.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from graphlib import TopologicalSorter
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from django.apps import apps

from praca.common.models import Voidable
from praca.projects.models import Project
from praca.transfer.archive import Row
from praca.transfer.export import Export

if TYPE_CHECKING:
    from praca.transfer.writing import Transfer


class LeftOut(NamedTuple):
    noun: str  # Blank if another table's count speaks for it.
    reason: str


class TransferTable:
    """As it stands, it copies each row. A link to a person then names whoever imports it."""

    model_label = ""  # If its rows become those of another model.
    last = False  # Whether it waits for every app's other tables.

    def __init__(self, label: str, noun: str, under: str = "") -> None:
        """`under` is the link to the record whose history shows the row, if not its own."""
        self.label, self.noun, self.under = label, noun, under
        self.model = apps.get_model(self.model_label or label)

    @property
    def action(self) -> str:
        return f"{self.noun.replace(' ', '_')}.imported"

    def rows(self, export: Export) -> list[Row]:
        """Those that come in."""
        rows = export.rows(self.label)
        if issubclass(self.model, Voidable):  # First, or one would clash with its live twin.
            rows.sort(key=lambda row: not row["void"])
        return rows

    def in_the_way(self, project: Project) -> int:
        """How many rows the project has that could clash with the export's."""
        if not any(field.name == "project" for field in self.model._meta.fields):
            return 0
        return int(self.model._default_manager.filter(project=project).count())

    def notes(self, export: Export, project: Project) -> Iterator[str]:
        """What the person must be told before importing. Raises TableError if it cannot come in."""
        return iter(())

    def not_in_effect(self, export: Export) -> dict[str, int]:
        """Counts of what only a signature here can give back, by a name in the plural."""
        return {}

    def changes(self, row: Row, transfer: "Transfer") -> dict[str, Any]:
        """Values in place of the row's own."""
        return {}

    def origin(self, row: Row, export: Export) -> Iterator[str]:
        """Sentences on what the row said and its copy does not, for its record's `Origin`."""
        return iter(())

    def subject(self, record: Any, transfer: "Transfer") -> Any:
        return getattr(record, self.under) if self.under else record

    def write(self, transfer: "Transfer") -> None:
        transfer.copy(self, self.rows(transfer.export))

    def finish(self, transfer: "Transfer") -> None:
        """After every table is written."""


def _modules() -> list[Any]:
    names = (getattr(config, "transfer_tables", None) for config in apps.get_app_configs())
    return [import_module(name) for name in sorted(filter(None, names))]


def taken_tables() -> list[TransferTable]:
    """Copies, so that each can hold what one import needs."""
    by_app = [getattr(module, "TABLES", ()) for module in _modules()]
    tables = (copy(table) for place in _in_order_of_links(by_app) for table in by_app[place])
    return sorted(tables, key=lambda table: table.last)


def _in_order_of_links(by_app: list[Sequence[TransferTable]]) -> Iterable[int]:
    """Each app's place, after those that it links to: a link to a later table would be lost."""
    owner = {table.label: place for place, tables in enumerate(by_app) for table in tables}
    needs = {
        place: {
            owner.get(field.related_model._meta.label_lower, place)
            for table in tables
            for field in table.model._meta.fields
            if field.is_relation and not table.last
        }
        - {place}
        for place, tables in enumerate(by_app)
    }
    return TopologicalSorter(needs).static_order()


def left_out_tables() -> dict[str, LeftOut]:
    by_app = (getattr(module, "LEFT_OUT", {}) for module in _modules())
    return {label: why for left_out in by_app for label, why in left_out.items()}


def in_rounds(pairs: list[tuple[Any, Any]]) -> list[list[tuple[Any, Any]]]:
    """Splits records and their subjects into rounds, each of different subjects of one model."""
    seen: Counter[int] = Counter()
    rounds = defaultdict(list)
    for record, subject in pairs:
        rounds[type(subject), seen[id(subject)]].append((record, subject))
        seen[id(subject)] += 1
    return list(rounds.values())
