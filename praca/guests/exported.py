"""The files of guests, in a project's export."""

from collections.abc import Iterator

from praca.exports.files import StoredFile, checked_file
from praca.exports.tables import rows_of
from praca.projects.models import Project


def comment_files(project: Project) -> Iterator[StoredFile]:
    for row in rows_of("guests.commentfile", project).select_related("comment__problem"):
        number = row.comment.problem.number
        yield from checked_file(row, f"guest-files/{number}", number)
