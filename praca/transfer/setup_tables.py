"""A project's own settings, tree and codes."""

from collections import defaultdict
from collections.abc import Iterator

from praca.codes.models import DefectCode
from praca.exchange.errors import TableError, quoted
from praca.journal.signing import supersede
from praca.projects.models import Project
from praca.projects.services import APPROVAL_WAIVED
from praca.transfer.archive import Row, refuse_as_damaged
from praca.transfer.export import Export
from praca.transfer.table import TransferTable
from praca.transfer.writing import Transfer

_TEXTS = ("description", "status_title", "marking")


class Settings(TransferTable):
    """What the administrator has set here stays.

    The approval of inputs is turned on: runs need no signature, so forged ones could meet a goal.
    """

    def in_the_way(self, project: Project) -> int:
        return 0

    def notes(self, export: Export, project: Project) -> Iterator[str]:
        old = export.project
        if old["marking"] and project.marking not in ("", old["marking"]):
            yield f"This project keeps its marking line. The export’s is “{old['marking']}”."
        yield "No campaign meets its goal until S&MA approves its inputs here."

    def write(self, transfer: Transfer) -> None:
        old, project = transfer.export.project, transfer.project
        values = {name: getattr(project, name) or old[name] for name in _TEXTS}
        transfer.update("project.edited", project, values | {"approve_inputs": True})
        supersede(transfer.user, project, [APPROVAL_WAIVED], "The rule is on again.")


class Items(TransferTable):
    """The export's root becomes the project's."""

    def in_the_way(self, project: Project) -> int:
        return project.items.exclude(parent=None).count()

    def notes(self, export: Export, project: Project) -> Iterator[str]:
        self._levels(export)
        return iter(())

    def _levels(self, export: Export) -> list[list[Row]]:
        parts, rows = defaultdict(list), self.rows(export)
        for row in rows:
            parts[row["parent"]].append(row)
        levels = [parts[None]]
        while below := [part for row in levels[-1] for part in parts[row["id"]]]:
            levels.append(sorted(below, key=lambda row: not row["void"]))
        if len(levels[0]) != 1 or sum(map(len, levels)) != len(rows):
            refuse_as_damaged("its items do not form one tree.")
        return levels

    def write(self, transfer: Transfer) -> None:
        (old,), *levels = self._levels(transfer.export)
        root = transfer.made[self.label][old["id"]] = transfer.project.root_item
        names = ("key", "name", "part_number", "imported_columns")
        # An earlier release's export has neither of these.
        later = {name: old[name] for name in ("revision", "ground_equipment") if name in old}
        transfer.update("item.edited", root, {name: old[name] for name in names} | later)
        for level in levels:
            transfer.copy(self, level)


class Codes(TransferTable):
    """A standard code has another id on each site."""

    def rows(self, export: Export) -> list[Row]:
        return [row for row in super().rows(export) if row["project"]]

    def notes(self, export: Export, project: Project) -> Iterator[str]:
        self._standard(export)
        return iter(())

    def _standard(self, export: Export) -> dict[int, DefectCode]:
        here = {code.code: code for code in DefectCode.objects.filter(project=None)}
        there = {row["id"]: row["code"] for row in export.rows(self.label) if not row["project"]}
        for code in set(there.values()) - here.keys():
            raise TableError(f"This site lacks the standard code {quoted(code)}. Upgrade it first.")
        return {pk: here[code] for pk, code in there.items()}

    def write(self, transfer: Transfer) -> None:
        transfer.made[self.label] |= self._standard(transfer.export)
        super().write(transfer)


class Rules(TransferTable):
    """If the administrator has set any here, those stay."""

    def in_the_way(self, project: Project) -> int:
        return 0

    def notes(self, export: Export, project: Project) -> Iterator[str]:
        if self.rows(export) and super().in_the_way(project):
            yield f"This project keeps its own {self.noun}s, in place of the export’s."

    def write(self, transfer: Transfer) -> None:
        if not super().in_the_way(transfer.project):
            super().write(transfer)
