from collections.abc import Iterator

from django.db.models import Q

from praca.search.go_to import MOST_OF_A_KIND, Destination
from praca.suppliers.models import Supplier


def find_suppliers(projects: list[int], typed: str) -> Iterator[Destination]:
    named = Q(name__icontains=typed) | Q(code__iexact=typed)
    found = Supplier.objects.filter(named, project__in=projects).select_related("project")
    for each in found[:MOST_OF_A_KIND]:
        yield Destination("Supplier", each.name, each.get_absolute_url(), f"In {each.project.key}")
