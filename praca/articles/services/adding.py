"""Putting articles on a report, as suspects."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Sum
from django.utils import timezone

from praca.accounts.models import User
from praca.articles.models import ArticleLine
from praca.articles.services.steps import note_on_report
from praca.common.errors import Refused
from praca.common.models import assign
from praca.common.wording import first_few
from praca.hardware.models import Lot
from praca.journal import services as journal
from praca.problems.choices import OPEN_STATES
from praca.problems.models import Problem
from praca.problems.services.locking import locked
from praca.projects.access import require_role
from praca.projects.roles import REPORTERS

MOST_AT_ONCE = 5_000


def add_lines(
    user: User, problem: Problem, lines: Sequence[Mapping[str, Any]], reason: str = ""
) -> list[ArticleLine]:
    """All or none. Each has a `unit`, or a `lot` and a `quantity`, and may have `hold`."""
    with locked(user, problem) as standing:
        require_role(standing.roles, REPORTERS)
        problem = standing.problem
        if problem.state not in OPEN_STATES:
            raise Refused(f"Articles go on an open problem report. This one is {problem.state}.")
        if len(lines) > MOST_AT_ONCE:
            raise ValidationError(f"Add at most {MOST_AT_ONCE:,} lines at a time.")
        today = timezone.localdate()
        rows = [_line(problem, values, added_on=today) for values in lines]
        _require_new_units(problem, rows)
        _require_room_in_lots(problem, rows)
        journal.create_many(user, "article.added", rows, reason=reason, clean=False)
        held = [row for row in rows if row.hold]
        note_on_report(user, "articles.added", problem, rows, reason)
        note_on_report(user, "articles.held", problem, held, reason)
        return rows


def _line(problem: Problem, values: Mapping[str, Any], **more: Any) -> ArticleLine:
    line = ArticleLine(project=problem.project, problem=problem, **more)
    given = {name: value for name, value in values.items() if value is not None}
    if "lot" in given and "unit" not in given and "quantity" not in given:
        raise ValidationError({"quantity": "Say how many of the lot."})
    assign(line, given, ("unit", "lot", "quantity", "hold"))
    line.clean()
    if line.article.project_id != problem.project_id:
        raise ValidationError({"unit" if line.unit else "lot": "This belongs to another project."})
    return line


def _require_new_units(problem: Problem, rows: Sequence[ArticleLine]) -> None:
    listed = Counter(problem.article_lines.filter(struck_out=False).values_list("unit", flat=True))
    listed.update(row.unit_id for row in rows)
    if twice := {row.unit_id: row for row in rows if row.unit_id and listed[row.unit_id] > 1}:
        names = first_few(list(twice.values()), 5)
        raise ValidationError(
            {"unit": f"A unit is listed once, and {problem} would repeat {names}."}
        )


def _require_room_in_lots(problem: Problem, rows: Sequence[ArticleLine]) -> None:
    wanted: Counter[int] = Counter()
    for row in rows:
        if row.lot_id:
            wanted[row.lot_id] += row.quantity
    if not wanted:
        return
    lines = problem.article_lines.filter(struck_out=False).order_by()
    listed = dict(lines.values_list("lot").annotate(Sum("quantity")))
    for lot in Lot.objects.filter(pk__in=wanted).exclude(quantity=None):
        before = listed.get(lot.pk, 0)
        if before + wanted[lot.pk] > (lot.quantity or 0):
            already = f", and {problem} lists {before:,} already" if before else ""
            message = f"Lot {lot} has only {lot.quantity:,}{already}."
            raise ValidationError({"quantity": message})
