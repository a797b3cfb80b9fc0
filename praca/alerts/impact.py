"""The problem report that a response of impact opens, or adds to."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Sum
from django.utils import timezone
from django.utils.text import Truncator

from praca.accounts.models import User
from praca.alerts.matching.hardware import LOT, UNIT
from praca.alerts.standing import Coverage, Standing
from praca.articles.models import ArticleLine
from praca.articles.services import add_lines
from praca.articles.workflow import MOST_AT_ONCE
from praca.common.fields import LONGEST_TEXT
from praca.common.wording import first_few
from praca.hardware.models import Installation, Lot
from praca.hardware.structure import among
from praca.problems.choices import OPEN_STATES, ReportState
from praca.problems.models import Problem
from praca.problems.services import file_problem
from praca.projects.models import Item, Unit


def report_impact(user: User, standing: Standing, rationale: str, hold: bool) -> Problem:
    """Inside the response's transaction. What an earlier impact's report lists is not repeated."""
    alert = standing.alert
    earlier = alert.responses.exclude(problem=None).exclude(problem__state=ReportState.VOID)
    listed = ArticleLine.objects.filter(problem__in=earlier.values("problem"), struck_out=False)
    lines = [line | {"hold": hold} for line in _lines(standing, listed)]
    last = earlier.select_related("problem__project").last()
    problem = last.problem if last else None
    if hold and not lines:
        message = "There is no new unit or lot to hold. Hold those on a problem report from there."
        raise ValidationError({"hold": message})
    is_new = last is None or lines or Coverage(last.matches).beyond(standing.matches)
    if problem is None or (is_new and problem.state not in OPEN_STATES):
        problem = _file(user, standing, rationale)
    for start in range(0, len(lines), MOST_AT_ONCE):
        add_lines(user, problem, lines[start : start + MOST_AT_ONCE], f"Matched by alert {alert}.")
    return problem


def _lines(standing: Standing, listed: Any) -> Iterator[dict[str, Any]]:
    ids: dict[str, set[int]] = {UNIT: set(), LOT: set()}
    serialised = Counter[tuple[int, str]]()
    for batch, *_ in standing.matches:
        ids.get(batch.kind, set()).update(batch.ids)
        if batch.kind == UNIT:
            serialised[batch.item_id, batch.marks.lot] += len(batch.ids)
    for unit, lot in listed.values_list("unit", "lot"):
        ids[UNIT].discard(unit)
        ids[LOT].discard(lot)
    units = Unit.objects.filter(among("pk", ids[UNIT])).select_related("item")
    yield from ({"unit": unit} for unit in units)
    in_place = Installation.objects.on(timezone.localdate()).filter(among("lot", ids[LOT]))
    installed = dict(in_place.order_by().values_list("lot").annotate(Sum("quantity")))
    for lot in Lot.objects.filter(among("pk", ids[LOT])).select_related("item"):
        # Its units have lines of their own. Of a lot of unknown size, take what is known to exist.
        quantity = installed.get(lot.pk, 0)
        if lot.quantity is None:
            quantity = quantity or 1
        else:
            rest = lot.quantity - serialised[lot.item_id, lot.code]
            quantity = min(max(quantity, rest), lot.quantity)
        if quantity:
            yield {"lot": lot, "quantity": quantity}


def _file(user: User, standing: Standing, rationale: str) -> Problem:
    alert = standing.alert
    numbers = sorted({match.batch.number for match in standing.matches})
    paragraphs = (
        f"Alert {alert}: {alert.title}",
        standing.summary + (f" Part numbers: {first_few(numbers)}." if numbers else ""),
        rationale,
        alert.text,
    )
    return file_problem(
        user,
        alert.project,
        title=Truncator(f"Alert {alert}: {alert.title}").chars(200),
        description="\n\n".join(filter(None, paragraphs))[:LONGEST_TEXT],
        item=_lowest_above_all(standing),
        date_identified=timezone.localdate(),
    )


def _lowest_above_all(standing: Standing) -> Item:
    shared: list[int] = []
    for item in {match.batch.item_id for match in standing.matches}:
        lineage = [each.id for each in standing.hardware.lineage(item)]
        shared = [pk for pk in shared if pk in lineage] if shared else lineage
    return Item.objects.get(pk=shared[0]) if shared else standing.alert.project.root_item
