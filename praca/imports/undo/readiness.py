from collections.abc import Iterator, Mapping
from typing import Any

from praca.common.types import Json
from praca.imports.models import UndoState
from praca.problems.readiness import BlockerKind, ReadinessCheck, StatusScope, finding


class ImportsToUndo(ReadinessCheck):
    name = "imports_to_undo"
    blockers = {
        "import_to_undo": BlockerKind(
            "import waiting to be undone", "imports waiting to be undone", "stale_figure"
        )
    }
    pages = {"import_to_undo": ("imports", "Imports")}

    def read(self, scope: StatusScope) -> list[str]:
        waiting = scope.project.imports.filter(undos__state=UndoState.PENDING)
        return [str(each) for each in waiting.reverse()]

    def find_blockers(self, found: list[str], facts: Mapping[str, Any]) -> Iterator[Json]:
        text = "Its records are said to be wrong, and count until S&MA answers the request."
        for name in found:
            yield finding("import_to_undo", text, title=f"{name} waits to be undone")
