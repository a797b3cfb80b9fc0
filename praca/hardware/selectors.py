from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.db.models.lookups import In

from praca.common.search_keys import SearchKey
from praca.hardware.models import Lot
from praca.projects.models import Project


def find_lot(project: Project, reference: str) -> Lot:
    """By its code, or by ITEM/code where two items share one."""
    key, _, code = reference.partition("/")
    lots = project.lots.select_related("item")
    found = list(lots.filter(item__key__iexact=key, code__iexact=code)) if code else []
    found = found or list(lots.filter(code__iexact=reference))
    if not found:
        raise ValidationError(f"{project} has no lot “{reference}”.")
    if len(found) > 1:
        names = " or ".join(map(str, found))
        raise ValidationError(f"“{reference}” could be {names}; say which.")
    return found[0]


def of_lots(lots: QuerySet[Lot]) -> Q:
    """For the units that came from these lots."""
    lots = lots.order_by()
    indexed = In(SearchKey("lot"), Subquery(lots.values_list(SearchKey("code"))))
    return Q(indexed, Exists(lots.filter(item=OuterRef("item"), code__iexact=OuterRef("lot"))))
