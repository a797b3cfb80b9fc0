"""What one report gets from its row."""

from dataclasses import dataclass, field
from typing import Any

from praca.imports.attachment_zip import ZippedFile
from praca.imports.report_records.cells import Values


@dataclass
class Additions:
    actions: list[Values] = field(default_factory=list)
    parts: list[Values] = field(default_factory=list)
    files: list[ZippedFile] = field(default_factory=list)
    edits: list[tuple[Any, Values]] = field(default_factory=list)  # Of stored actions and parts.

    def __bool__(self) -> bool:
        return bool(self.actions or self.parts or self.files or self.edits)
