"""The stored files that go into a project's export."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from praca.attachments import storage
from praca.exports.tables import rows_of
from praca.journal.stored import BATCH
from praca.problems.models import Attachment
from praca.projects.models import Project

_BLOCK = 256 * 1024
# The end of a name, with its extension. At four bytes each, any file system has room.
_NAME_CHARACTERS = 58


@dataclass(frozen=True)
class StoredFile:
    """Its checked content, to be read before the next file is asked for; or what is wrong."""

    path: str
    content: Iterable[bytes] = ()
    fault: str = ""


def name_in_archive(row: Attachment) -> str:
    # The name is a user's: it must not climb out of its folder, or be one that Windows refuses.
    name = re.sub(r"[^\w.-]", "_", row.name)[-_NAME_CHARACTERS:].rstrip(".")
    return f"{row.pk}-{name}"


def attachments(project: Project) -> Iterator[StoredFile]:
    rows = rows_of("problems.attachment", project).select_related("problem")
    for row in rows.only("name", "sha256", "problem__number").iterator(BATCH):
        path = f"attachments/{row.problem.number}/{name_in_archive(row)}"
        try:
            file = storage.open_intact(row)
        except storage.Damaged as damage:
            fault = f"The stored copy of “{row.name}” on {row.problem.number} is {damage.fault}."
            yield StoredFile(path, fault=fault)
        else:
            with file:
                yield StoredFile(path, iter(partial(file.read, _BLOCK), b""))
