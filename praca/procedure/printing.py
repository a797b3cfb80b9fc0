from collections.abc import Iterator

from praca.printing.blocks import Block, table
from praca.problems.models import Deadline, Problem


def in_words(deadline: Deadline) -> str:
    late = deadline.days_late
    days = f"{abs(late)} day{'' if abs(late) == 1 else 's'}"
    if deadline.met_on:
        return f"Met on {deadline.met_on}{f', {days} late' if late > 0 else ''}"
    return f"{days} overdue" if late > 0 else f"{days} left" if late else "Due today"


def deadline_blocks(problem: Problem) -> Iterator[Block]:
    if problem.report_class_id and (rows := list(problem.deadlines.in_force())):
        widths = {"Deadline": 1.0, "Due": 0.7, "Status": 1.4, "Note": 2.0}
        yield table(
            widths, [(r.get_kind_display(), str(r.due_on), in_words(r), r.note) for r in rows]
        )
