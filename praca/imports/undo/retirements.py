"""The defect codes that an import retired or restored, in replacing the list."""

from praca.accounts.models import User
from praca.codes.models import Retirement
from praca.codes.services import set_retired
from praca.imports.models import Undo
from praca.imports.undo.base import Undoer
from praca.imports.undo.entries import ImportEntries


class RetirementUndoer(Undoer):
    model, noun, kinds = Retirement, "defect code", ()

    def __init__(self, entries: ImportEntries) -> None:
        super().__init__(entries)
        self.made = {}  # A code's first retirement makes the row, but it is taken back as an edit.
        self._edits = entries.edits(self.label, "code.retired", "code.restored")
        rows = self.in_use().filter(code__void=False).select_related("code") if self._edits else ()
        self._rows = {
            row.pk: row
            for row in rows
            if row.pk in self._edits and row.retired == self._edits[row.pk].after["retired"]
        }
        self.edited = {pk: str(row) for pk, row in self._rows.items()}

    def worked_on(self) -> dict[int, str]:
        since = self.entries.rows_changed_since(self.label) if self.edited else set()
        return dict.fromkeys(
            sorted(since & self.edited.keys()), "It was retired or restored since."
        )

    def void(self, user: User, undo: Undo, ids: list[int], reason: str) -> None:
        """A retirement is never voided."""

    def revert(self, user: User, undo: Undo, pk: int, reason: str) -> None:
        row = self._rows[pk]
        set_retired(user, self.project, row.code, not row.retired, reason=reason)
