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
from praca.articles.sisters import sisters
from praca.articles.workflow import MOST_AT_ONCE
from praca.common.errors import Refused
from praca.common.models import assign
from praca.common.wording import first_few
from praca.hardware.models import Lot
from praca.hardware.signals import lots_changed
from praca.journal import services as journal
from praca.problems.choices import OPEN_STATES
from praca.problems.models import Problem
from praca.problems.services.locking import locked
from praca.projects.access import require_role
from praca.projects.roles import REPORTERS, Roles


def require_may_add(problem: Problem, roles: Roles) -> None:
    require_role(roles, REPORTERS)
    if problem.state not in OPEN_STATES:
        raise Refused(f"Articles go on an open problem report. This one is {problem.state}.")


def add_lines(
    user: User, problem: Problem, lines: Sequence[Mapping[str, Any]], reason: str = ""
) -> list[ArticleLine]:
    """All or none. Each has a `unit`, or a `lot` and a `quantity`, and may have `hold`.

    A lot may be given by its code, and is then made if there is none.
    """
    with locked(user, problem) as standing:
        problem = standing.problem
        require_may_add(problem, standing.roles)
        if len(lines) > MOST_AT_ONCE:
            raise ValidationError(f"Add at most {MOST_AT_ONCE:,} lines at a time.")
        today = timezone.localdate()
        rows = [_line(user, problem, values, added_on=today) for values in lines]
        _require_new_units(problem, rows)
        _require_room_in_lots(problem, rows)
        journal.create_many(user, "article.added", rows, reason=reason, clean=False)
        held = [row for row in rows if row.hold]
        note_on_report(user, "articles.added", problem, rows, reason)
        note_on_report(user, "articles.held", problem, held)
        return rows


def add_sisters(
    user: User, problem: Problem, hold: bool = False, reason: str = "", **criteria: Any
) -> list[ArticleLine]:
    """The units that `sisters` finds, but for those that the report lists already."""
    with locked(user, problem) as standing:
        require_may_add(standing.problem, standing.roles)
        units = sisters(standing.problem, **criteria)
        return add_lines(user, problem, [{"unit": unit, "hold": hold} for unit in units], reason)


def own_article(problem: Problem) -> str:
    """What the report was filed against, in words. Blank if it names no article."""
    if problem.lot_affected and problem.quantity_affected and not problem.unit_id:
        return f"{problem.quantity_affected:,} of lot {problem.lot_affected}"
    return str(problem.unit or "")


def add_own_article(user: User, problem: Problem, hold: bool = False) -> list[ArticleLine]:
    """The unit, or else the lot and quantity, that the report was filed against."""
    with locked(user, problem) as standing:
        problem = standing.problem
        require_may_add(problem, standing.roles)
        if not own_article(problem):
            raise Refused(f"{problem} names neither a unit, nor a lot and a quantity.")
        if problem.unit:
            return add_lines(user, problem, [{"unit": problem.unit, "hold": hold}])
        lot = _lot_named(user, problem, problem.lot_affected)
        if problem.article_lines.filter(lot=lot, struck_out=False).exists():
            raise Refused(f"{problem} lists lot {lot} already.")
        line = {"lot": lot, "quantity": problem.quantity_affected, "hold": hold}
        return add_lines(user, problem, [line])


def _lot_named(user: User, problem: Problem, name: str) -> Lot:
    """By its code, or as ITEM/code. It is made if there is none."""
    project, (key, _, rest) = problem.project, name.partition("/")
    named = project.items.filter(key__iexact=key).first() if rest else None
    item, code = (named, rest) if named else (problem.item, name)
    lots = {lot.item: lot for lot in project.lots.filter(code__iexact=code).select_related("item")}
    of_units = project.items.filter(units__lot__iexact=code, units__void=False)
    if not named and item not in (known := {*lots, *of_units}):
        # Lots of different items may share a code, so the report's own parts come first.
        likely = [each for each in known if item in each.lineage()] or list(known)
        if len(likely) > 1:
            names = " or ".join(sorted(f"{each.key}/{code}" for each in likely))
            raise ValidationError({"lot": f"“{code}” could be {names}; say which."})
        item = likely[0] if likely else item
    if item in lots:
        return lots[item]
    # Not by `add_lot`: a reporter must be able to hold what they have just found.
    lot = Lot(project=project, item=item, code=code)
    try:
        journal.create(user, "lot.added", lot, reason=f"Named by {problem}.")
    except ValidationError as error:
        raise ValidationError({"lot": error.messages}) from error
    lots_changed.send(Lot, project=project, lots=[lot], actor=user)
    return lot


def _line(user: User, problem: Problem, values: Mapping[str, Any], **more: Any) -> ArticleLine:
    line = ArticleLine(project=problem.project, problem=problem, **more)
    given = {name: value for name, value in values.items() if value is not None}
    if "lot" in given and "unit" not in given and "quantity" not in given:
        raise ValidationError({"quantity": "Say how many of the lot."})
    if isinstance(given.get("lot"), str):
        given["lot"] = _lot_named(user, problem, given["lot"])
    assign(line, given, ("unit", "lot", "quantity", "hold"))
    line.clean()
    if line.article.project_id != problem.project_id:
        raise ValidationError({"unit" if line.unit else "lot": "This belongs to another project."})
    return line


def _require_new_units(problem: Problem, rows: Sequence[ArticleLine]) -> None:
    listed = Counter[int | None](
        problem.article_lines.filter(struck_out=False).values_list("unit", flat=True)
    )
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
