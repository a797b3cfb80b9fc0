import re
from collections.abc import Iterator

from growth.packages.models import Package
from praca.search.go_to import Destination


def find_packages(projects: list[int], typed: str) -> Iterator[Destination]:
    if number := re.fullmatch(r"([\w-]+)-P(\d{1,9})", typed.strip(), re.IGNORECASE):
        rows = Package.objects.filter(project__in=projects, project__key__iexact=number[1])
        for each in rows.filter(sequence=int(number[2])).select_related("project"):
            yield Destination("Data package", each.number, each.get_absolute_url(), each.about)
