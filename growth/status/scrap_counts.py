"""Quantities and cost of scrap and rework, by period and by supplier. No status report has them."""

from collections import defaultdict
from typing import Any

from django.db.models import OuterRef, Q, QuerySet, Subquery, Sum, Value
from django.db.models.functions import Coalesce, Lower

from growth.status.periods import Span
from praca.articles.choices import REINSPECTED, LineDisposition
from praca.articles.models import ArticleLine
from praca.common.models import caseless
from praca.common.types import Json
from praca.hardware.models import Lot
from praca.problems.models import Problem

_KIND_OF = {LineDisposition.SCRAP: "scrap", **dict.fromkeys(REINSPECTED, "rework")}
_NAMES = ("scrap_quantity", "scrap_cost", "rework_quantity", "rework_cost", "without_cost")


def scrap_and_rework(project_id: int, reports: QuerySet[Problem], span: Span) -> Json:
    """By the day on which the disposition was signed. A repair counts as rework."""
    lines = ArticleLine.objects.filter(
        project=project_id,
        disposition__in=_KIND_OF,
        dispositioned_on__range=(span.first, span.last),
    )
    lot_of_unit = Lot.objects.alias(lower=Lower("code")).filter(
        item=OuterRef("unit__item"), lower=Lower(OuterRef("unit__lot"))
    )
    supplier = Coalesce("lot__supplier", Subquery(lot_of_unit.values("supplier")[:1]), Value(""))
    rows = lines.filter(problem__in=reports).order_by().annotate(supplier=supplier)
    uncosted = Q(material_cost=None, labour_cost=None)
    sums = rows.values_list("dispositioned_on", "disposition", "supplier").annotate(
        count=Sum("quantity"),
        spent=Sum("material_cost", default=0) + Sum("labour_cost", default=0),
        unknown=Sum("quantity", filter=uncosted, default=0),
    )
    total, periods = _zeros(), [_zeros() for _ in span.periods]
    suppliers: dict[str, dict[str, Any]] = defaultdict(_zeros)
    names: dict[str, str] = {}
    for day, disposition, name, quantity, cost, unknown in sums if lines.exists() else ():
        names[caseless(name)] = min(name, names.get(caseless(name), name))
        for tally in (total, periods[span.place_of(day)], suppliers[caseless(name)]):
            tally[f"{_KIND_OF[disposition]}_quantity"] += quantity
            tally[f"{_KIND_OF[disposition]}_cost"] += cost
            tally["without_cost"] += unknown
    return {
        "totals": _rounded(total),
        "periods": [
            {"label": period.label, **_rounded(tally)}
            for period, tally in zip(span.periods, periods, strict=True)
        ],
        "suppliers": [
            {"supplier": names[key], **_rounded(suppliers[key])}
            for key in sorted(suppliers, key=lambda key: (not key, _size(suppliers[key]), key))
        ],
    }


def _zeros() -> dict[str, Any]:
    return dict.fromkeys(_NAMES, 0)


def _rounded(tally: dict[str, Any]) -> dict[str, Any]:
    return {name: round(value, 2) for name, value in tally.items()}


def _size(tally: dict[str, Any]) -> tuple[float, int]:
    """To sort the costliest first."""
    cost = tally["scrap_cost"] + tally["rework_cost"]
    return -cost, -tally["scrap_quantity"] - tally["rework_quantity"]
