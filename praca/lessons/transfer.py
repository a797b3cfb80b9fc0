"""Signatures do not travel, so a published lesson arrives as a draft."""

from typing import Any

from praca.lessons.models import Audience, LessonState
from praca.transfer.archive import Row
from praca.transfer.export import Export
from praca.transfer.table import TransferTable
from praca.transfer.writing import Transfer


class Lessons(TransferTable):
    def not_in_effect(self, export: Export) -> dict[str, int]:
        published = sum(row["state"] == LessonState.PUBLISHED for row in self.rows(export))
        return {"publications of lessons": published}

    def changes(self, row: Row, transfer: Transfer) -> dict[str, Any]:
        state = LessonState.DRAFT if row["state"] == LessonState.PUBLISHED else row["state"]
        return {"state": state, "audience": Audience.PROJECT}


TABLES = (
    Lessons("lessons.lesson", "lesson"),
    TransferTable("lessons.lessonitem", "lesson item", under="lesson"),
    TransferTable("lessons.lessoncode", "lesson code", under="lesson"),
)
