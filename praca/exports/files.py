"""The stored files that go into a project's export."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from praca.attachments import storage
from praca.exports.tables import rows_of
from praca.journal.stored import BATCH
from praca.problems.models import AttachedFile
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


def name_in_archive(row: AttachedFile) -> str:
    # The name is a user's: it must not climb out of its folder, or be one that Windows refuses.
    name = re.sub(r"[^\w.-]", "_", row.name)[-_NAME_CHARACTERS:].rstrip(".")
    return f"{row.pk}-{name}"


def attachments(project: Project) -> Iterator[StoredFile]:
    rows = rows_of("problems.attachment", project).select_related("problem")
    for row in rows.only("name", "sha256", "problem__number").iterator(BATCH):
        yield from checked_file(row, f"attachments/{row.problem.number}", row.problem.number)


def meeting_files(project: Project) -> Iterator[StoredFile]:
    for row in rows_of("problems.meetingfile", project).select_related("meeting").iterator(BATCH):
        yield from checked_file(row, f"meetings/{row.meeting.number}", str(row.meeting))


def checked_file(row: AttachedFile, folder: str, record: str) -> Iterator[StoredFile]:
    path = f"{folder}/{name_in_archive(row)}"
    try:
        file = storage.open_intact(row)
    except storage.Damaged as damage:
        fault = f"The stored copy of “{row.name}” on {record} is {damage.fault}."
        yield StoredFile(path, fault=fault)
    else:
        with file:
            yield StoredFile(path, iter(partial(file.read, _BLOCK), b""))
