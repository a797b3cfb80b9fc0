"""The report of each row that the project has already."""

from collections.abc import Collection, Mapping

from praca.imports.kinds.report_rows import ReportRows
from praca.imports.sheet import place_of
from praca.projects.models import Project


def numbers_of_known(
    project: Project, rows: ReportRows, new: Collection[int], changed: Mapping[int, str]
) -> dict[int, str]:
    """The report's number for each line that is not new, found by fingerprint or number."""
    numbers, settled = dict(changed), {*new, *changed}
    if not (lines := [line for line in rows.lines if line not in settled]):
        return numbers
    reports = project.problems.submitted().filter(undo=None).values_list("fingerprint", "number")
    free = {number: marks for marks, number in reports.iterator()}
    by_mark = {mark: number for number, marks in free.items() for mark in marks.split()}
    for number in changed.values():
        free.pop(number, None)
    place = place_of(rows.sheet.header, "number")
    for line in lines:
        candidates = [by_mark.get(mark) for mark in rows.fingerprints[line].split()]
        candidates += [None if place is None else rows.sheet.rows[line][place]]
        candidates += [rows.get("legacy_id", line)]
        if found := next((each for each in candidates if each in free), None):
            numbers[line] = found
            del free[found]
    return numbers
