from django.db.models import Q, QuerySet
from django_filters import CharFilter, FilterSet

from praca.hardware.models import Lot

_SEARCHED = ("code", "supplier", "date_code", "item__key", "item__name", "item__part_number")


class LotFilter(FilterSet):
    q = CharFilter(method="search", label="Code, supplier, date code or item", max_length=200)

    def search(self, lots: QuerySet[Lot], name: str, text: str) -> QuerySet[Lot]:
        for word in text.split():
            found = (Q(**{f"{field}__icontains": word}) for field in _SEARCHED)
            lots = lots.filter(Q(*found, _connector=Q.OR))
        return lots
