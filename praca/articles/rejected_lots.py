"""Whether scrapped or returned pieces of a lot are still installed. Pieces are only counted."""

import datetime
from collections import defaultdict
from collections.abc import Sequence

from django.db.models import Q, Sum

from praca.articles.models import ArticleLine
from praca.hardware.models import Installation, Lot


def still_installed(lines: Sequence[ArticleLine]) -> set[int]:
    """The ids of those lines whose lot has more pieces in place than it has left for use."""
    by_lot = defaultdict[Lot, list[ArticleLine]](list)
    for line in lines:
        by_lot[line.lot].append(line)
    return {line.pk for lot, own in by_lot.items() if _is_short(lot, own) for line in own}


def _is_short(lot: Lot, rejected: list[ArticleLine]) -> bool:
    of_lot = Q(lot=lot) | Q(unit__item=lot.item_id, unit__lot__iexact=lot.code)
    in_place = Installation.objects.standing().filter(of_lot, removed_on=None)
    size = lot.quantity
    if size is None:
        # Only what a report lists is known to exist. What went in later was not thrown away.
        listed = ArticleLine.objects.filter(of_lot, struck_out=False).order_by()
        size = max(total for _, total in listed.values_list("problem").annotate(Sum("quantity")))
        decided = max(line.dispositioned_on or datetime.date.max for line in rejected)
        in_place = in_place.filter(date__lte=decided)
    used: int = in_place.aggregate(total=Sum("quantity", default=0))["total"]
    return used > size - sum(line.quantity for line in rejected)
